package dev.sparkloop.runner.session;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.create;
import static dev.sparkloop.common.Reflect.get;
import static dev.sparkloop.common.Reflect.module;
import static dev.sparkloop.common.Reflect.set;
import static dev.sparkloop.common.Reflect.type;

import dev.sparkloop.common.Reflect;
import dev.sparkloop.runner.agent.Hooks;
import java.net.URL;
import java.net.URLStreamHandlerFactory;
import java.sql.DriverManager;
import java.util.List;
import java.util.Map;

/**
 * Makes the JDK and Spark do again, for each run, what they do once in a JVM. Most keep a flag that
 * can be cleared. JDK 8 and Spark 2 use a static initialiser, and there a hook repeats its work.
 */
final class FirstUses {
  private static final String JDBC = "org.apache.spark.sql.execution.datasources.jdbc.";
  private static final String SHARED_STATE = "org.apache.spark.sql.internal.SharedState";

  private volatile boolean areDriversDue;
  private volatile boolean isUrlFactoryDue;

  void addTo(Hooks hooks) {
    if (JvmState.IS_JDK_8) {
      hooks
          .before("java.sql.DriverManager", "getConnection(", call -> findDrivers())
          .before("java.sql.DriverManager", "getDriver", call -> findDrivers());
    }
    // Spark 2 first touches the object when a session needs its catalog.
    String firstTouch = SHARED_STATE.replace('.', '$') + "$$externalCatalogClassName(";
    hooks.before(SHARED_STATE + "$", firstTouch, call -> setUrlFactory());
  }

  /** DriverManager looks in the first job's jars. Spark wraps the drivers that it uses. */
  void forgetJdbcDrivers() {
    ((List<?>) get(DriverManager.class, "registeredDrivers"))
        .removeIf(
            info -> {
              Object driver = get(info, "driver");
              return Reflect.isA(driver, JDBC + "DriverWrapper")
                  || Reflect.isA(driver.getClass().getClassLoader(), JobRun.SUBMIT_LOADER);
            });
    if (Reflect.isLoaded(JDBC + "DriverRegistry$")) {
      call(get(module(JDBC + "DriverRegistry"), "wrapperMap"), "clear");
    }
    if (JvmState.IS_JDK_8) {
      areDriversDue = true;
    } else {
      set(DriverManager.class, "driversInitialized", false);
    }
  }

  /** A JVM takes one factory. Spark SQL sets its own, unless the job has been quicker. */
  void forgetUrlHandlers() {
    if (!Reflect.isLoaded(SHARED_STATE + "$")) {
      return;
    }
    try {
      set(module(SHARED_STATE), "fsUrlStreamHandlerFactoryInitialized", false);
    } catch (Reflect.Mismatch onSpark2) {
      isUrlFactoryDue = true;
    }
    set(URL.class, "factory", null);
    ((Map<?, ?>) get(URL.class, "handlers")).clear();
  }

  private synchronized void findDrivers() {
    if (areDriversDue) {
      areDriversDue = false;
      call(DriverManager.class, "loadInitialDrivers");
    }
  }

  private void setUrlFactory() {
    if (isUrlFactoryDue && get(URL.class, "factory") == null) {
      isUrlFactoryDue = false;
      URL.setURLStreamHandlerFactory(
          (URLStreamHandlerFactory) create(type("org.apache.hadoop.fs.FsUrlStreamHandlerFactory")));
    }
  }
}
