package dev.sparkloop.runner.session;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.get;
import static dev.sparkloop.common.Reflect.module;
import static dev.sparkloop.common.Reflect.set;
import static dev.sparkloop.common.Reflect.type;

import dev.sparkloop.common.Reflect;
import java.io.InputStream;
import java.io.PrintStream;
import java.net.URLConnection;
import java.sql.DriverManager;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.TimeZone;

/** The JVM-wide state that a job can change, as it was before any job ran. */
final class JvmState {
  private final TimeZone timeZone = TimeZone.getDefault();
  private final Properties properties = (Properties) System.getProperties().clone();
  private final Locale locale = Locale.getDefault();
  private final Locale formatLocale = Locale.getDefault(Locale.Category.FORMAT);
  private final InputStream in = System.in;
  private final PrintStream out = System.out;
  private final PrintStream err = System.err;
  private final Object logLevel = logLevel();

  JvmState() {
    // A cached connection would serve the old resources of a jar that was rebuilt in its place.
    ifPresent(() -> call(URLConnection.class, "setDefaultUseCaches", "jar", false));
  }

  void restore(JobRun run) {
    System.setProperties((Properties) properties.clone());
    TimeZone.setDefault(timeZone);
    Locale.setDefault(locale);
    Locale.setDefault(Locale.Category.FORMAT, formatLocale);
    System.setIn(in);
    System.setOut(out);
    System.setErr(err);
    Thread.setDefaultUncaughtExceptionHandler(null);
    ifPresent(() -> call(module("org.apache.spark.util.Utils"), "setLogLevel", logLevel));
    call(type("org.apache.hadoop.fs.FileSystem"), "closeAll");
    ifPresent(() -> call(type("com.typesafe.config.ConfigFactory"), "invalidateCaches"));
    ifPresent(JvmState::forgetJdbcDrivers);
    // A kept view may still need a class of the job that made it.
    if (run.loader() != null && !run.keepState) {
      call(run.loader(), "close");
    }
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

  /** DriverManager looks for drivers once, in the first job's jars. */
  private static void forgetJdbcDrivers() {
    ((List<?>) get(DriverManager.class, "registeredDrivers"))
        .removeIf(
            info ->
                Reflect.isA(get(info, "driver").getClass().getClassLoader(), JobRun.SUBMIT_LOADER));
    set(DriverManager.class, "driversInitialized", false);
  }

  private static Object logLevel() {
    boolean isLog4j2 =
        ClassLoader.getSystemResource("org/apache/logging/log4j/core/Logger.class") != null;
    Object root =
        call(
            type(isLog4j2 ? "org.apache.logging.log4j.LogManager" : "org.apache.log4j.LogManager"),
            "getRootLogger");
    return call(root, "getLevel");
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
