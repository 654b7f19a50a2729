package dev.sparkloop.launcher.libra;

import java.io.File;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;

/**
 * The main class that Libra is given. Libra may find an older copy of it first, in the jar of an
 * earlier statement, so it must never change: it only loads the launcher whose path is its first
 * argument, past all of Libra's loaders.
 */
public final class Boot extends URLClassLoader {
  private Boot(URL launcher, ClassLoader sparks) {
    super(new URL[] {launcher}, sparks);
  }

  public static void main(String[] args) throws Exception {
    // Libra swaps this stream for each statement that starts, so it is taken at once.
    PrintStream reply = System.out;
    Thread thread = Thread.currentThread();
    ClassLoader libras = thread.getContextClassLoader();
    ClassLoader sparks = libras.loadClass("org.apache.spark.SparkContext").getClassLoader();
    Boot boot = new Boot(new File(args[0]).toURI().toURL(), sparks);
    Object isGuest =
        boot.loadClass("dev.sparkloop.launcher.libra.Launcher")
            .getMethod("launch", String[].class, PrintStream.class)
            .invoke(null, args, reply);
    if (isGuest.equals(true)) {
      boot.close();
      if (libras.getClass() == URLClassLoader.class) {
        // Libra would make this loader the parent of the next statement's, and never close it.
        thread.setContextClassLoader(libras.getParent());
        ((URLClassLoader) libras).close();
      }
    }
  }

  @Override
  protected synchronized Class<?> loadClass(String name, boolean resolve)
      throws ClassNotFoundException {
    if (!name.startsWith("dev.sparkloop.")) {
      return super.loadClass(name, resolve);
    }
    Class<?> loaded = findLoadedClass(name);
    return loaded != null ? loaded : findClass(name);
  }

  @Override
  public URL getResource(String name) {
    return name.startsWith("dev/sparkloop/") ? findResource(name) : super.getResource(name);
  }
}
