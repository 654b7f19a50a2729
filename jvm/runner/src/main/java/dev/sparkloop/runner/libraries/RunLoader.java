package dev.sparkloop.runner.libraries;

import java.net.URL;
import java.net.URLClassLoader;
import java.util.Collections;
import java.util.Enumeration;

/**
 * The class loader between the JVM's class path and the one that SparkSubmit makes for a run's
 * jars. It hands out the classes of kept libraries, and defines those of provided ones. Resources
 * are found where they would be without it.
 */
public class RunLoader extends URLClassLoader {
  static {
    registerAsParallelCapable();
  }

  private final Libraries libraries;
  private final ProvidedJars provided;
  private volatile URLClassLoader submitLoader;
  private volatile Runnable onJarsAdded;
  private volatile boolean hasChosen;
  private volatile KeptLoader kept;

  RunLoader(Libraries libraries, ProvidedJars provided) {
    this(libraries, provided, provided.urls());
  }

  RunLoader(Libraries libraries, ProvidedJars provided, URL[] urls) {
    super(urls, ClassLoader.getSystemClassLoader());
    this.libraries = libraries;
    this.provided = provided;
  }

  /** The callback runs when SparkSubmit has added the run's jars, before the main class loads. */
  public void setSubmitLoader(URLClassLoader loader, Runnable onJarsAdded) {
    this.onJarsAdded = onJarsAdded;
    submitLoader = loader;
  }

  public boolean hasDefined(String className) {
    Class<?> type = defines(className) ? findLoadedClass(className) : null;
    return type != null && type.getClassLoader() == this;
  }

  /** Whether the class is this loader's to define, be it on the JVM's class path or not. */
  boolean defines(String className) {
    return provided.haveClass(className);
  }

  /** What a class loader would be asked if this run had no kept libraries. */
  ClassLoader innermost() {
    return submitLoader == null ? this : submitLoader;
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (!defines(name)) {
      try {
        return getParent().loadClass(name);
      } catch (ClassNotFoundException e) {
        KeptLoader library = keptLoaderOf(name);
        if (library == null) {
          throw e;
        }
        return library.loadClass(name);
      }
    }
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      if (loaded != null) {
        return loaded;
      }
      KeptLoader library = keptLoaderOf(name);
      return library != null ? library.loadClass(name) : findClass(name);
    }
  }

  /** SparkSubmit adds the run's jars to its loader just before it asks for the main class. */
  private KeptLoader keptLoaderOf(String name) {
    if (!hasChosen) {
      choose(name);
    }
    KeptLoader library = kept;
    return library != null && library.hasClass(name) ? library : null;
  }

  private void choose(String name) {
    synchronized (libraries) {
      if (hasChosen) {
        return;
      }
      if (submitLoader != null) {
        kept = libraries.keptFor(this, submitLoader);
        hasChosen = true;
        onJarsAdded.run();
      } else if (libraries.isInProvidedKeptLibrary(name)) {
        // The rest of that library must come from the same loader as this class.
        kept = libraries.keptFor(this, null);
        hasChosen = true;
      }
    }
  }

  @Override
  public URL findResource(String name) {
    return null;
  }

  @Override
  public Enumeration<URL> findResources(String name) {
    return Collections.emptyEnumeration();
  }
}
