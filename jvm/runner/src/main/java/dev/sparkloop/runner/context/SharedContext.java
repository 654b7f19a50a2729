package dev.sparkloop.runner.context;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.list;
import static dev.sparkloop.common.Reflect.orNull;

import dev.sparkloop.common.OwnClasses;
import dev.sparkloop.common.Scala;
import dev.sparkloop.common.Wait;
import dev.sparkloop.common.internals.ContextReuse;
import dev.sparkloop.common.internals.ContextWatch;
import dev.sparkloop.common.internals.Core;
import dev.sparkloop.common.internals.TaskLoading;
import java.io.File;
import java.util.Collections;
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
  private int highestRddId;

  SharedContext(Object context, Settings startedWith) {
    this.context = context;
    this.startedWith = startedWith;
    this.executor =
        (Boolean) Core.IS_LOCAL.call(context)
            ? new LocalExecutor(context)
            : new ClusterExecutors(context);
    this.ownListeners = TaskLoading.listeners(context);
    this.checkpointDir = ContextReuse.CHECKPOINT_DIR.get(context);
  }

  /** Does for this run what the constructor of SparkContext would have done. */
  void configure(Settings settings) {
    Object conf = Core.CONF.call(context);
    settings.replacePerRunSettingsIn(conf);
    ContextReuse.HADOOP_CONFIGURATION.set(context, Core.hadoopConfiguration(conf));
    ContextReuse.JARS.set(context, ContextReuse.USER_JARS.callStatic(conf));
    String files = String.join(",", settings.entries("spark.files"));
    ContextReuse.FILES.set(context, ContextReuse.STRING_TO_SEQ.callStatic(files));
    removeSqlTabs();
    open(Thread.currentThread().getContextClassLoader(), settings.entries("spark.jars"));
    settings.entries("spark.files").forEach(file -> Core.ADD_FILE.call(context, file));
  }

  void open(ClassLoader driverLoader, List<String> jars) {
    stopped().set(false);
    executor.beginRun(driverLoader, jars);
    ContextWatch.SET_ACTIVE.callStatic(context);
  }

  /**
   * Opens the context as the last run had it, after {@link #wipe}. That run's RDDs are still in
   * use, and a new one with the same id would share their cached blocks.
   */
  void reopen(ClassLoader driverLoader) {
    nextRddId().accumulateAndGet(highestRddId, Math::max);
    open(driverLoader, Collections.emptyList());
    new Settings(Core.CONF.call(context))
        .entries("spark.files")
        .forEach(file -> Core.ADD_FILE.call(context, file));
  }

  /** The flag by which Spark knows that the context has stopped. */
  AtomicBoolean stopped() {
    return (AtomicBoolean) ContextReuse.STOPPED.call(context);
  }

  /** Makes the context look stopped. Listeners of a SparkSession that is kept go on listening. */
  void close(boolean keepSession) {
    if (stopped().getAndSet(true)) {
      return;
    }
    cancelWork();
    Object bus = Core.LISTENER_BUS.call(context);
    for (Object queue : list(ContextReuse.EVENT_QUEUES.get(bus))) {
      AtomicLong undelivered = (AtomicLong) ContextReuse.QUEUED_EVENTS.get(queue);
      Wait.until(() -> undelivered.get() == 0, LISTENER_MILLIS);
    }
    dismissListeners(keepSession);
    ContextReuse.CLEAR_ACTIVE.callStatic();
    Sql.forgetSessions();
  }

  void cancelWork() {
    Object scheduler = ContextReuse.DAG_SCHEDULER.call(context);
    ContextReuse.CANCEL_ALL_JOBS.call(scheduler);
    // A task that is interrupted before its job is cancelled is tried again.
    Wait.until(
        () -> (Boolean) call(ContextReuse.ACTIVE_JOBS.call(scheduler), "isEmpty"), CANCEL_MILLIS);
    executor.endTasks();
  }

  void forgetLocalProperties() {
    ThreadLocals.clearEverywhere(TaskLoading.LOCAL_PROPERTIES.get(context));
  }

  /** Removes what runs left in the context. Only Spark's own temporary copies are deleted. */
  void wipe() {
    dismissListeners(false);
    for (Object id : list(call(ContextReuse.PERSISTENT_RDDS.call(context), "keys"))) {
      ContextReuse.UNPERSIST.call(context, id, true);
    }
    ContextReuse.CHECKPOINT_DIR.set(context, checkpointDir);
    restartRddIds();
    call(TaskLoading.ADDED_FILES.call(context), "clear");
    call(TaskLoading.ADDED_JARS.call(context), "clear");
    call(TaskLoading.ADDED_ARCHIVES.call(context), "clear");
    executor.forgetFetchedFiles();
    Object fileServer = TaskLoading.fileServer(context);
    ((Map<?, ?>) TaskLoading.SERVED_FILES.get(fileServer)).clear();
    // An executor that replaces a lost one fetches our plugin again.
    ((Map<?, ?>) TaskLoading.SERVED_JARS.get(fileServer))
        .values()
        .removeIf(jar -> !isOwn((File) jar));
    String copies = (String) orNull(ContextReuse.DRIVER_TMP_DIR.call(Core.ENV.call(context)));
    for (File copy : new File(copies).listFiles()) {
      TaskLoading.DELETE_RECURSIVELY.callStatic(copy);
    }
  }

  private static boolean isOwn(File jar) {
    return jar.getName().equals(OwnClasses.location().getName());
  }

  /** The cleaner must first forget the old RDDs, or it would take a new one for one of them. */
  private void restartRddIds() {
    Object cleaner = orNull(ContextReuse.CLEANER.call(context));
    if (cleaner != null) {
      ((Set<?>) ContextReuse.CLEANER_REFERENCES.get(cleaner))
          .removeIf(
              reference ->
                  ContextReuse.CLEAN_RDD.isInstance(ContextReuse.CLEANUP_TASK.call(reference)));
    }
    highestRddId = Math.max(highestRddId, nextRddId().getAndSet(0));
  }

  private AtomicInteger nextRddId() {
    return (AtomicInteger) ContextReuse.NEXT_RDD_ID.get(context);
  }

  private void dismissListeners(boolean keepSparksOwn) {
    for (Object listener : TaskLoading.listeners(context)) {
      boolean isSparksOwn =
          listener.getClass().getClassLoader() == ClassLoader.getSystemClassLoader();
      if (ownListeners.contains(listener) || (keepSparksOwn && isSparksOwn)) {
        continue;
      }
      TaskLoading.REMOVE_LISTENER.call(context, listener);
      try {
        ContextReuse.ON_APPLICATION_END.call(listener, applicationEnd());
      } catch (Exception e) {
        // Spark's listener bus also prints what a listener throws, and goes on.
        e.printStackTrace();
      }
    }
  }

  private static Object applicationEnd() {
    long now = System.currentTimeMillis();
    return ContextReuse.NEW_APPLICATION_END_WITH_CODE.exists()
        ? ContextReuse.NEW_APPLICATION_END_WITH_CODE.create(now, Scala.some(0))
        : ContextReuse.NEW_APPLICATION_END.create(now);
  }

  /** Each run's SparkSession adds these tabs again. They stay until then, to be looked at. */
  private void removeSqlTabs() {
    Object ui = orNull(ContextReuse.UI.call(context));
    if (ui == null) {
      return;
    }
    for (Object tab : list(ContextReuse.TABS.call(ui))) {
      if (tab.getClass().getName().startsWith("org.apache.spark.sql.")) {
        ContextReuse.DETACH_TAB.call(ui, tab);
        ContextReuse.DETACH_HANDLER.call(ui, "/static/sql");
      }
    }
  }
}
