package dev.sparkloop.runner.libraries;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Enumeration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The class loader of a test run in a warm JVM. It stands for the build tool's flat class path: it
 * defines the project's classes and those of its libraries, and the project's folders come first.
 */
public final class TestLoader extends RunLoader {
  static {
    registerAsParallelCapable();
  }

  private final Set<String> projectClasses;

  /** Finds resources in the project's folders alone. */
  private final URLClassLoader folders;

  TestLoader(
      Libraries libraries,
      ProvidedJars provided,
      List<String> folders,
      Set<String> projectClasses) {
    super(libraries, provided, withJars(urlsOf(folders), provided));
    this.projectClasses = projectClasses;
    this.folders = new URLClassLoader(urlsOf(folders), null);
  }

  public boolean isProjectClass(String className) {
    return projectClasses.contains(className);
  }

  /**
   * Whether both this loader and the JVM's own have defined some class. That happens where Spark or
   * a framework uses a library without declaring it, and the two copies do not mix.
   */
  public boolean hasSplitClasses(Class<?>[] loadedClasses) {
    Set<String> own = new HashSet<>();
    for (Class<?> type : loadedClasses) {
      if (type.getClassLoader() == this) {
        own.add(type.getName());
      }
    }
    return Arrays.stream(loadedClasses)
        .anyMatch(type -> type.getClassLoader() == getParent() && own.contains(type.getName()));
  }

  @Override
  boolean defines(String className) {
    return isProjectClass(className) || super.defines(className);
  }

  @Override
  public URL getResource(String name) {
    URL own = folders.findResource(name);
    return own != null ? own : getParent().getResource(name);
  }

  /** The folders of resources are on the JVM's class path too, and must be listed once. */
  @Override
  public Enumeration<URL> getResources(String name) throws IOException {
    List<URL> all = Collections.list(folders.findResources(name));
    all.addAll(Collections.list(getParent().getResources(name)));
    Map<Object, URL> distinct = new LinkedHashMap<>();
    all.forEach(url -> distinct.putIfAbsent(placeOf(url), url));
    return Collections.enumeration(new ArrayList<>(distinct.values()));
  }

  /** The JVM's own loader encodes a path in another way than File does. */
  private static Object placeOf(URL url) {
    return url.getProtocol().equals("file") ? Jar.at(url).file : url.toString();
  }

  private static URL[] urlsOf(List<String> paths) {
    return paths.stream().map(path -> new Jar(new File(path)).url()).toArray(URL[]::new);
  }

  private static URL[] withJars(URL[] folders, ProvidedJars provided) {
    return Stream.concat(Stream.of(folders), Stream.of(provided.urls())).toArray(URL[]::new);
  }
}
