package dev.sparkloop.runner.context;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.create;
import static dev.sparkloop.common.Reflect.follow;
import static dev.sparkloop.common.Reflect.get;
import static dev.sparkloop.common.Reflect.isA;
import static dev.sparkloop.common.Reflect.list;
import static dev.sparkloop.common.Reflect.module;
import static dev.sparkloop.common.Reflect.orNull;
import static dev.sparkloop.common.Reflect.set;
import static dev.sparkloop.common.Reflect.type;

import dev.sparkloop.common.Wait;
import java.io.File;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** A SparkContext that is lent to one run after another, and looks new to each. */
final class SharedContext {
  private static final long LISTENER_MILLIS = 10_000;
  private static final long CANCEL_MILLIS = 1000;

  final Object context;
  final Settings startedWith;
  final Executors executor;
  private final List<Object> ownListeners;
  private final Object checkpointDir;

  SharedContext(Object context, Settings startedWith) {
    this.context = context;
    this.startedWith = startedWith;
    this.executor =
        (Boolean) call(context, "isLocal")
            ? new LocalExecutor(context)
            : new ClusterExecutors(context);
    this.ownListeners = listeners();
    this.checkpointDir = call(context, "checkpointDir");
  }

  /** Does for this run what the constructor of SparkContext would have done. */
  void configure(Settings settings) {
    Object conf = call(context, "conf");
    settings.replacePerRunSettingsIn(conf);
    Object hadoop = call(module("org.apache.spark.deploy.SparkHadoopUtil"), "get");
    set(context, "_hadoopConfiguration", call(hadoop, "newConfiguration", conf));
    Object utils = module("org.apache.spark.util.Utils");
    set(context, "_jars", call(utils, "getUserJars", conf));
    set(
        context,
        "_files",
        call(utils, "stringToSeq", String.join(",", settings.entries("spark.files"))));
    removeSqlTabs();
    open(Thread.currentThread().getContextClassLoader(), settings.entries("spark.jars"));
    settings.entries("spark.files").forEach(file -> call(context, "addFile", file));
  }

  void open(ClassLoader driverLoader, List<String> jars) {
    ((AtomicBoolean) call(context, "stopped")).set(false);
    executor.beginRun(driverLoader, jars);
    call(module("org.apache.spark.SparkContext"), "setActiveContext", context);
  }

  /** Makes the context look stopped. Listeners of a SparkSession that is kept go on listening. */
  void close(boolean keepSession) {
    if (((AtomicBoolean) call(context, "stopped")).getAndSet(true)) {
      return;
    }
    cancelWork();
    Object bus = call(context, "listenerBus");
    for (Object queue : list(get(bus, "queues"))) {
      AtomicLong undelivered = (AtomicLong) get(queue, "eventCount");
      Wait.until(() -> undelivered.get() == 0, LISTENER_MILLIS);
    }
    dismissListeners(keepSession);
    call(module("org.apache.spark.SparkContext"), "clearActiveContext");
    Sql.forgetSessions();
  }

  void cancelWork() {
    Object scheduler = call(context, "dagScheduler");
    call(scheduler, "cancelAllJobs");
    // A task that is interrupted before its job is cancelled is tried again.
    Wait.until(() -> (Boolean) follow(scheduler, "activeJobs", "isEmpty"), CANCEL_MILLIS);
    executor.endTasks();
  }

  void forgetLocalProperties() {
    ThreadLocals.clearEverywhere(call(context, "localProperties"));
  }

  /** Removes what runs left in the context. Only Spark's own temporary copies are deleted. */
  void wipe() {
    dismissListeners(false);
    for (Object id : list(follow(context, "persistentRdds", "keys"))) {
      call(context, "unpersistRDD", id, true);
    }
    set(context, "checkpointDir", checkpointDir);
    restartRddIds();
    for (String added : new String[] {"addedFiles", "addedJars", "addedArchives"}) {
      call(call(context, added), "clear");
    }
    executor.forgetFetchedFiles();
    Object env = call(context, "env");
    Object fileServer = follow(env, "rpcEnv", "fileServer");
    ((Map<?, ?>) get(fileServer, "files")).clear();
    // An executor that replaces a lost one fetches our plugin again.
    ((Map<?, ?>) get(fileServer, "jars")).values().removeIf(jar -> !isOwn((File) jar));
    for (File copy : new File((String) orNull(call(env, "driverTmpDir"))).listFiles()) {
      call(module("org.apache.spark.util.Utils"), "deleteRecursively", copy);
    }
  }

  private static boolean isOwn(File jar) {
    return jar.getName().equals(ClusterExecutors.ownJar().getName());
  }

  /** The cleaner must first forget the old RDDs, or it would take a new one for one of them. */
  private void restartRddIds() {
    Object cleaner = orNull(call(context, "cleaner"));
    if (cleaner != null) {
      ((Set<?>) get(cleaner, "referenceBuffer"))
          .removeIf(reference -> isA(call(reference, "task"), "org.apache.spark.CleanRDD"));
    }
    ((AtomicInteger) get(context, "nextRddId")).set(0);
  }

  private void dismissListeners(boolean keepSparksOwn) {
    for (Object listener : listeners()) {
      boolean isSparksOwn =
          listener.getClass().getClassLoader() == ClassLoader.getSystemClassLoader();
      if (ownListeners.contains(listener) || (keepSparksOwn && isSparksOwn)) {
        continue;
      }
      call(context, "removeSparkListener", listener);
      try {
        call(listener, "onApplicationEnd", applicationEnd());
      } catch (Exception e) {
        // Spark's listener bus also prints what a listener throws, and goes on.
        e.printStackTrace();
      }
    }
  }

  private List<Object> listeners() {
    return list(follow(context, "listenerBus", "listeners"));
  }

  private static Object applicationEnd() {
    Class<?> event = type("org.apache.spark.scheduler.SparkListenerApplicationEnd");
    long now = System.currentTimeMillis();
    boolean hasExitCode = event.getConstructors()[0].getParameterCount() == 2;
    return hasExitCode ? create(event, now, create(type("scala.Some"), 0)) : create(event, now);
  }

  /** Each run's SparkSession adds these tabs again. They stay until then, to be looked at. */
  private void removeSqlTabs() {
    Object ui = orNull(call(context, "ui"));
    if (ui == null) {
      return;
    }
    for (Object tab : list(call(ui, "getTabs"))) {
      if (tab.getClass().getName().startsWith("org.apache.spark.sql.")) {
        call(ui, "detachTab", tab);
        call(ui, "detachHandler", "/static/sql");
      }
    }
  }
}
