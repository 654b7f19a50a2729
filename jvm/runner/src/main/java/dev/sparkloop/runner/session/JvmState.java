package dev.sparkloop.runner.session;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.get;
import static dev.sparkloop.common.Reflect.type;

import dev.sparkloop.common.Reflect;
import dev.sparkloop.common.internals.JvmReuse;
import java.io.InputStream;
import java.io.PrintStream;
import java.net.URLConnection;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.TimeZone;
import java.util.jar.JarFile;

/** The JVM-wide state that a job can change, as it was before any job ran. */
final class JvmState {
  static final boolean IS_JDK_8 = System.getProperty("java.specification.version").equals("1.8");

  private final TimeZone timeZone = TimeZone.getDefault();
  private final Properties properties = (Properties) System.getProperties().clone();
  private final Locale locale = Locale.getDefault();
  private final Locale formatLocale = Locale.getDefault(Locale.Category.FORMAT);
  private final InputStream in;
  private final PrintStream out = System.out;
  private final PrintStream err = System.err;
  private final FirstUses firstUses;

  JvmState(FirstUses firstUses, InputStream in) {
    this.in = in;
    this.firstUses = firstUses;
    // A cached connection would serve the old resources of a jar that was rebuilt in its place.
    ifPresent(() -> call(URLConnection.class, "setDefaultUseCaches", "jar", false));
  }

  /** Puts back what the JDK's public API can set. This works whatever Spark's internals are. */
  void restoreDefaults() {
    System.setProperties((Properties) properties.clone());
    TimeZone.setDefault(timeZone);
    Locale.setDefault(locale);
    Locale.setDefault(Locale.Category.FORMAT, formatLocale);
    System.setIn(in);
    System.setOut(out);
    System.setErr(err);
    Thread.setDefaultUncaughtExceptionHandler(null);
  }

  void restore(JobRun run, boolean isSessionKept) {
    restoreDefaults();
    forgetFileSystems();
    // SparkSubmit logs in anew for each run, with that run's principal if it has one.
    JvmReuse.SET_LOGIN_USER.callStatic((Object) null);
    firstUses.forgetJdbcDrivers();
    if (IS_JDK_8) {
      closeCachedJars();
    }
    // A kept view may still need a class of the job that made it.
    if (!isSessionKept) {
      forgetKeptState();
      run.closeLoaders();
    }
  }

  /** Resets what a SparkSession sets up once, and so must stay while one is kept. */
  void forgetKeptState() {
    firstUses.forgetUrlHandlers();
  }

  /** Hadoop caches each file system with the settings of whoever asked first. */
  static void closeFileSystems() {
    JvmReuse.CLOSE_FILE_SYSTEMS.callStatic();
  }

  /** Gives System.getenv, and the processes that the job starts, the environment of its caller. */
  @SuppressWarnings("unchecked")
  static void setEnvironment(Map<String, Object> environment) {
    replace((Map<String, Object>) get(System.getenv(), "m"), environment);
    ifPresent(
        () -> {
          Object onWindows =
              get(type("java.lang.ProcessEnvironment"), "theCaseInsensitiveEnvironment");
          replace((Map<String, Object>) onWindows, environment);
        });
  }

  private static void replace(Map<String, Object> target, Map<String, Object> content) {
    target.clear();
    content.forEach(target::put);
  }

  /** Hadoop looks for the classes of file systems once, in the jars of the first job. */
  private static void forgetFileSystems() {
    ((Map<?, ?>) JvmReuse.FILE_SYSTEM_CLASSES.getStatic()).clear();
    JvmReuse.ARE_FILE_SYSTEMS_LOADED.setStatic(false);
  }

  /** JDK 8 cannot turn that cache off for jars alone. Spark's threads may be reading its own. */
  private static void closeCachedJars() {
    Class<?> factory = type("sun.net.www.protocol.jar.JarFileFactory");
    String classPath = System.getProperty("java.class.path");
    // The factory guards its cache with this lock.
    synchronized (get(factory, "instance")) {
      for (Object jar : ((Map<?, ?>) get(factory, "fileCache")).values().toArray()) {
        if (!classPath.contains(((JarFile) jar).getName())) {
          call(jar, "close");
        }
      }
    }
  }

  /** For what only some JDKs, platforms and class paths have. */
  private static void ifPresent(Runnable step) {
    try {
      step.run();
    } catch (Reflect.Mismatch absent) {
      // There is nothing to reset.
    }
  }
}
