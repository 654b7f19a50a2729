package dev.sparkloop.runner.libraries;

import dev.sparkloop.common.StaticFields;
import dev.sparkloop.runner.effects.SideEffects;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Decides how long the classes of a job's libraries live: for one run, or while they are unchanged.
 */
public final class Libraries {
  private final ProvidedJars provided =
      new ProvidedJars(System.clearProperty("sparkloop.provided"));
  private final Consumer<String> notices;

  /** The last run's jars, which know their packages. */
  private Map<Jar, Jar> indexed = new HashMap<>();

  private volatile KeptLoader kept;

  /** Why libraries that could have been kept are loaded again, to be said when that happens. */
  private String whyReloaded;

  private volatile String whyJvmMustEnd;

  public Libraries(Consumer<String> notices) {
    this.notices = notices;
  }

  /** What libraries that were dropped have left in the JVM, or null. */
  public String whyJvmMustEnd() {
    return whyJvmMustEnd;
  }

  public RunLoader newRunLoader() {
    return new RunLoader(this, provided);
  }

  public TestLoader newTestLoader(List<String> folders, Set<String> projectClasses) {
    return new TestLoader(this, provided, folders, projectClasses);
  }

  /** What the kept libraries have done to the JVM, or null if there are none. */
  public SideEffects keptEffects() {
    KeptLoader current = kept;
    return current == null ? null : current.effects;
  }

  public boolean isKept(ClassLoader loader) {
    return loader != null && loader == kept;
  }

  /** Whether a loader's classes belong to one run, or to kept libraries that have been dropped. */
  public static boolean isShortLived(ClassLoader loader) {
    return loader instanceof RunLoader
        || (loader instanceof KeptLoader && ((KeptLoader) loader).isDropped);
  }

  /** Lets the kept libraries see a run's classes again. The loader is one of that run's. */
  public synchronized void resumeRun(ClassLoader loader) {
    for (ClassLoader one = loader; one != null && kept != null; one = one.getParent()) {
      if (one instanceof RunLoader) {
        kept.serve((RunLoader) one);
      }
    }
  }

  /** Makes the kept libraries forget the run that has ended, or drops them if they cannot. */
  public synchronized void endRun() {
    if (kept == null) {
      return;
    }
    StaticFields statics = new StaticFields(kept::loaded);
    for (KeptLibrary library : KeptLibrary.values()) {
      library.reset(statics);
    }
    kept.serve(null);
    if (kept.classOfARun != null) {
      drop("they use " + kept.classOfARun + ", which is loaded for each run");
    }
  }

  /** The next run that has the kept libraries loads them again, and is told the reason, if any. */
  public synchronized void drop(String reason) {
    KeptLoader old = kept;
    if (old == null) {
      return;
    }
    whyReloaded = reason;
    String obstacle = old.effects.end();
    kept = null;
    old.isDropped = true;
    if (obstacle != null) {
      whyJvmMustEnd = obstacle;
    }
  }

  boolean isInProvidedKeptLibrary(String className) {
    return provided.haveClass(className)
        && packagesOf(keepable(provided.jars)).contains(Jar.packageOf(Jar.entryOf(className)));
  }

  /**
   * The loader of the run's kept libraries, or null. The submit loader is null if it has no jars.
   */
  synchronized KeptLoader keptFor(RunLoader run, URLClassLoader submitLoader) {
    List<Jar> jars = jarsOf(submitLoader);
    List<Jar> wanted = keepable(jars);
    Set<String> packages = packagesOf(wanted);
    String obstacle = wanted.isEmpty() ? null : obstacleToKeeping(packages, jars);
    if (obstacle != null || (kept != null && !kept.jars.equals(wanted))) {
      drop(null);
    }
    if (wanted.isEmpty()) {
      return null;
    }
    String reason = obstacle != null ? obstacle : whyReloaded;
    if (reason != null) {
      String names =
          wanted.stream().map(jar -> jar.file.getName()).collect(Collectors.joining(", "));
      notices.accept("The classes of " + names + " are loaded again, because " + reason + ".");
    }
    whyReloaded = null;
    if (obstacle != null) {
      return null;
    }
    if (kept == null) {
      kept = new KeptLoader(wanted, packages, provided);
    }
    kept.serve(run);
    return kept;
  }

  private List<Jar> jarsOf(URLClassLoader submitLoader) {
    List<Jar> jars = new ArrayList<>(provided.jars);
    Map<Jar, Jar> known = indexed;
    indexed = new HashMap<>();
    for (URL url : submitLoader == null ? new URL[0] : submitLoader.getURLs()) {
      Jar jar = Jar.at(url);
      indexed.put(jar, known.getOrDefault(jar, jar));
      jars.add(indexed.get(jar));
    }
    return jars;
  }

  /** Classes of one package can use each other's members only if they have the same loader. */
  private static String obstacleToKeeping(Set<String> packages, List<Jar> jars) {
    for (Jar jar : jars) {
      if (!KeptLibrary.includes(jar)
          && !Collections.disjoint(packages, packagesOf(Collections.singletonList(jar)))) {
        return jar.file.getName() + " has classes in one of their packages";
      }
    }
    return null;
  }

  private static List<Jar> keepable(List<Jar> jars) {
    return jars.stream().filter(KeptLibrary::includes).collect(Collectors.toList());
  }

  private static Set<String> packagesOf(List<Jar> jars) {
    Set<String> packages = new HashSet<>();
    for (Jar jar : jars) {
      try {
        packages.addAll(jar.packages());
      } catch (IOException notAJar) {
        // A class loader finds no class in it either.
      }
    }
    return packages;
  }
}
