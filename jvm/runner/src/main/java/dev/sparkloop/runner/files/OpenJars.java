package dev.sparkloop.runner.files;

import dev.sparkloop.common.internals.FileCommands;
import dev.sparkloop.runner.agent.Hooks;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Arrays;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;

/**
 * Closes Spark's class loaders just before Spark deletes their jars, since Windows deletes no open
 * file.
 */
final class OpenJars {
  private final Set<URLClassLoader> loaders = Collections.newSetFromMap(new WeakHashMap<>());

  void addTo(Hooks hooks) {
    hooks
        .before(FileCommands.ADD_JAR, call -> add((URLClassLoader) call[0]))
        .before(FileCommands.DELETE, call -> closeThoseIn((File) call[1]));
  }

  private synchronized void add(URLClassLoader loader) {
    loaders.add(loader);
  }

  private synchronized void closeThoseIn(File deleted) {
    if (deleted == null) {
      return;
    }
    String path = deleted.toURI().toString();
    loaders.removeIf(
        loader ->
            Arrays.stream(loader.getURLs()).anyMatch(jar -> isAt(jar, path)) && close(loader));
  }

  /** The URI of a folder ends in a slash. */
  private static boolean isAt(URL jar, String path) {
    return path.endsWith("/") ? jar.toString().startsWith(path) : jar.toString().equals(path);
  }

  private static boolean close(URLClassLoader loader) {
    try {
      loader.close();
      return true;
    } catch (IOException stillOpen) {
      // Spark then reports the file that it cannot delete.
      return false;
    }
  }
}
