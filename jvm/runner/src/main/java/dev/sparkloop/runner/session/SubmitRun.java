package dev.sparkloop.runner.session;

import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.JobClasses;
import dev.sparkloop.common.Reflect;
import dev.sparkloop.common.internals.Core;
import dev.sparkloop.common.internals.JvmReuse;
import dev.sparkloop.runner.agent.Lifeline;
import dev.sparkloop.runner.libraries.Libraries;
import dev.sparkloop.runner.libraries.RunLoader;
import dev.sparkloop.runner.reset.Hive;
import java.net.URLClassLoader;
import java.security.CodeSource;
import java.util.function.Consumer;

/**
 * One call of Spark's own SparkSubmit. Going through it gives the job the same class loader, system
 * properties and exit codes as a process of its own would.
 */
final class SubmitRun extends JobRun {
  private final String[] arguments;
  private volatile RunLoader parentLoader;
  private volatile URLClassLoader loader;
  private volatile boolean hasThrown;
  private Thread main;

  SubmitRun(JsonObject command) {
    super(command);
    arguments = command.getArray("arguments").toArray(new String[0]);
  }

  @Override
  void start(Libraries libraries, Consumer<ClassLoader> onLoader) {
    RunLoader parent = libraries == null ? null : libraries.newRunLoader();
    parentLoader = parent;
    main =
        new Thread("main") {
          @Override
          public void run() {
            submit();
          }

          @Override
          public void setContextClassLoader(ClassLoader given) {
            super.setContextClassLoader(given);
            if (loader == null && JvmReuse.SUBMIT_LOADER.isInstance(given)) {
              loader = (URLClassLoader) given;
              if (parent != null) {
                Hive.findSiteFiles(given);
                parent.setSubmitLoader(loader, () -> Hive.findSiteFiles(given));
              }
              passOnToPooledThreads(given);
              onLoader.accept(given);
            }
          }
        };
    if (parent != null) {
      main.setContextClassLoader(parent);
    }
    startMain(main);
    Lifeline.daemon("sparkloop-run-end", this::awaitLastThread);
  }

  @Override
  URLClassLoader[] loaders() {
    return new URLClassLoader[] {loader, parentLoader};
  }

  private void submit() {
    try {
      if (!isStopping) {
        Core.SUBMIT_MAIN.callStatic((Object) arguments);
      }
    } catch (Throwable uncaught) {
      hasThrown = true;
      if (!isStopping) {
        StackTraces.removeCallerFrames(uncaught);
        throw Reflect.rethrow(uncaught);
      }
    }
  }

  /** A stopped run does not wait for a pool that the job never shut down. */
  private void awaitLastThread() {
    threads.awaitNonDaemons(() -> exitCode.isDone() || (isStopping && !main.isAlive()));
    exitCode.complete(hasThrown ? 1 : 0);
  }

  @Override
  boolean hasDefined(String className) {
    RunLoader parent = parentLoader;
    return !JobClasses.isPlatform(className)
        && (classInJars(className) != null || (parent != null && parent.hasDefined(className)));
  }

  /** SparkSubmit puts the job's own jar first. */
  @Override
  boolean isUsersOwn(String className) {
    Class<?> type = JobClasses.isPlatform(className) ? null : classInJars(className);
    if (type == null) {
      return false;
    }
    CodeSource source = type.getProtectionDomain().getCodeSource();
    // A class that a library generates, such as a proxy, may have no source.
    return source == null
        || String.valueOf(source.getLocation()).equals(loader.getURLs()[0].toString());
  }

  /** The class if SparkSubmit's loader has defined it, or null. */
  private Class<?> classInJars(String className) {
    ClassLoader own = loader;
    Class<?> type = own == null ? null : (Class<?>) Reflect.call(own, "findLoadedClass", className);
    return type != null && type.getClassLoader() == own ? type : null;
  }
}
