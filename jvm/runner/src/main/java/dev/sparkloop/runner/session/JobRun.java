package dev.sparkloop.runner.session;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.Threads;
import dev.sparkloop.common.internals.JvmReuse;
import dev.sparkloop.runner.effects.JobThreads;
import dev.sparkloop.runner.effects.SideEffects;
import dev.sparkloop.runner.libraries.Libraries;
import dev.sparkloop.runner.libraries.RunLoader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLClassLoader;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/** One run in a warm JVM: what would be the whole life of a process of its own. */
abstract class JobRun {

  private static final long TICK_MILLIS = 100;
  private static final int TICKS_PER_REPORT = 30;

  final int number;
  final boolean keepState;
  final JsonObject localProperties;
  final JsonObject conf;

  /** The paths of the project's own classes, or null if their Datasets are not to be noted. */
  final JsonArray ownCode;

  final SideEffects effects = new SideEffects(this::hasDefined, this::isUsersOwn);
  final JobThreads threads = effects.threads;
  final CompletableFuture<Integer> exitCode = new CompletableFuture<>();
  volatile boolean isStopping;

  private final JsonObject environment;

  JobRun(JsonObject command) {
    number = command.getInt("run");
    keepState = command.getBoolean("keepState");
    localProperties = command.getObject("localProperties");
    conf = command.getObject("conf");
    ownCode = command.getArray("ownCode");
    environment = command.getObject("env");
  }

  /**
   * @param libraries makes the run's class loader, unless it is null
   * @param onLoader gets the loader of the user's classes on the main thread, before their code
   */
  abstract void start(Libraries libraries, Consumer<ClassLoader> onLoader);

  /** The loaders that the run has made, the one for the user's classes first. Some may be null. */
  abstract URLClassLoader[] loaders();

  /** Lets go of the run's jars. */
  final void closeLoaders() {
    for (URLClassLoader loader : loaders()) {
      close(loader);
    }
  }

  abstract boolean hasDefined(String className);

  abstract boolean isUsersOwn(String className);

  final void startMain(Thread main) {
    JvmState.setEnvironment(environment);
    threads.noteEarlierThreads();
    threads.add(main);
    main.start();
  }

  /** Waits until a JVM would begin to shut down, and gives the code that it would exit with. */
  int awaitEnd(Runnable cancelSparkWork, Runnable nowAndThen) {
    Thread waiter = Thread.currentThread();
    exitCode.thenRun(() -> LockSupport.unpark(waiter));
    for (int tick = 1; !exitCode.isDone(); tick++) {
      if (isStopping && threads.interrupt()) {
        cancelSparkWork.run();
      }
      if (tick % TICKS_PER_REPORT == 0) {
        nowAndThen.run();
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(TICK_MILLIS));
    }
    return exitCode.join();
  }

  /** The first run of every session is {@link dev.sparkloop.runner.jobs.WarmUp}. */
  boolean isWarmUp() {
    return number == 1;
  }

  void requestStop() {
    isStopping = true;
  }

  /** Never returns, so that no catch or finally block runs after System.exit. */
  void exit(int code) {
    JobThreads.parkAfterExit(() -> exitCode.complete(code));
  }

  private static void close(URLClassLoader loader) {
    try {
      if (loader != null) {
        loader.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * In a new JVM, Spark's and Scala's pools would inherit the loader from the main thread, which
   * calls this.
   */
  static void passOnToPooledThreads(ClassLoader loader) {
    for (Thread thread : Threads.all()) {
      for (ClassLoader held = thread.getContextClassLoader();
          held != null;
          held = held.getParent()) {
        if (thread != Thread.currentThread()
            && (held instanceof RunLoader || JvmReuse.SUBMIT_LOADER.isInstance(held))) {
          thread.setContextClassLoader(loader);
          break;
        }
      }
    }
  }
}
