package dev.sparkloop.runner.context;

import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.Reflect;
import dev.sparkloop.common.Threads;
import dev.sparkloop.common.Wait;
import dev.sparkloop.common.internals.ClusterReuse;
import dev.sparkloop.common.internals.ClusterUse;
import dev.sparkloop.common.internals.ContextReuse;
import dev.sparkloop.common.internals.ContextWatch;
import dev.sparkloop.common.internals.Core;
import dev.sparkloop.common.internals.JvmReuse;
import dev.sparkloop.common.internals.SqlSessions;
import dev.sparkloop.runner.agent.Agent;
import dev.sparkloop.runner.agent.Hooks;
import dev.sparkloop.runner.agent.Lifeline;
import dev.sparkloop.runner.agent.Reports;
import dev.sparkloop.runner.observe.Observer;
import java.util.Collections;

/**
 * Decides which SparkContext a run gets. Between runs the context is parked: alive, but marked as
 * stopped and unknown to Spark's own look-ups, so a job starts as it would in a new JVM. It gets
 * the parked one if it asks for one like it. Otherwise Spark makes a new one, which is parked in
 * turn.
 */
public final class Contexts {

  private static final String SPARKS_STOPPERS = "stop-spark-context|YARN application state monitor";

  /**
   * Such a thread ends after its query's own, which outlives the query's being listed as active.
   */
  private static final String STOPS_QUERY = "sparkloop-stop-query";

  private static final long TASK_END_MILLIS = 2000;

  private final Reports reports;
  private final Observer observer;
  private final boolean mayShare;
  private volatile SharedContext shared;
  private volatile boolean isLent;
  private volatile boolean wasLentThisRun;
  private volatile boolean keepState;
  private volatile JsonObject localProperties = new JsonObject();
  private volatile Settings underConstruction;
  private volatile Object keptSession;
  private volatile Object lastSession;

  /** Why the last context could not be parked, to be said when the next one is made. */
  private volatile String whyNew;

  public Contexts(Reports reports, Observer observer, boolean mayShare) {
    this.observer = observer;
    this.mayShare = mayShare;
    this.reports = reports;
  }

  public void addTo(Hooks hooks) {
    hooks
        .intercept(ContextReuse.GET_OR_CREATE, call -> lend(call.length > 1 ? call[1] : null))
        .before(JvmReuse.NEW_CONTEXT, call -> makeRoom(call[1]))
        .before(ClusterReuse.CREATE_TASK_SCHEDULER, call -> beforeExecutors(call[1]))
        .before(ContextWatch.SET_ACTIVE, call -> activated(call[1]))
        .intercept(ContextReuse.STOP, call -> pretendToStop(call[0]));
    ClusterExecutors.addTo(hooks);
  }

  public void beginRun(boolean keepState, JsonObject localProperties) {
    this.keepState = keepState;
    this.localProperties = localProperties;
    wasLentThisRun = false;
    lastSession = null;
  }

  /** The default SparkSession when the current run stopped its context, or null. */
  public Object lastSession() {
    return lastSession;
  }

  /**
   * Opens the parked context for a SparkSession of the last run. Returns false if that session's
   * context has really stopped.
   */
  public boolean lendAgain(Object session, ClassLoader jobLoader) {
    if (shared == null || SqlSessions.SPARK_CONTEXT.call(session) != shared.context) {
      return false;
    }
    if (!isLent) {
      isLent = wasLentThisRun = true;
      Identifiers.resume();
      shared.reopen(jobLoader);
    }
    return true;
  }

  public boolean hasKeptSession() {
    return keptSession != null;
  }

  public void dropKeptSession() {
    if (keptSession != null) {
      keptSession = null;
      wipe();
    }
  }

  /** Stops the parked context if it has executors of its own, unless its session is kept. */
  public void discardOnCluster(String reason) {
    if (shared != null && keptSession == null && !shared.startedWith.isLocal()) {
      discard(reason);
    }
  }

  /** A job that finds a SparkSession never asks for a context, so a kept one is lent unasked. */
  public void offerKeptSession(ClassLoader jobLoader, JsonObject conf) {
    if (keptSession == null) {
      return;
    }
    isLent = wasLentThisRun = true;
    shared.open(jobLoader, Collections.emptyList());
    Sql.setDefaultSession(keptSession);
    Object sessionConf = SqlSessions.CONF.call(keptSession);
    conf.forEach(
        (key, value) -> {
          if ((Boolean) ContextReuse.IS_MODIFIABLE.call(sessionConf, key)) {
            SqlSessions.CONF_SET.call(sessionConf, key, value);
          } else if (!value.equals(shared.startedWith.get(key))) {
            reports.notice(key + " is ignored, because the kept session has already started.");
          }
        });
  }

  /** Tells what the context holds of a cluster, if it is on one. */
  public void reportHoldings() {
    if (!Core.FEATURE.isOn()) {
      return;
    }
    SharedContext current = shared;
    Object context = current == null ? Core.activeContext() : current.context;
    if (context == null || (Boolean) Core.IS_LOCAL.call(context) || !ClusterUse.FEATURE.isOn()) {
      return;
    }
    Object backend = ClusterUse.GET_BACKEND.call(context);
    if (ClusterUse.BACKEND.isInstance(backend)) {
      int executors = Reflect.list(ClusterUse.EXECUTOR_IDS.call(backend)).size();
      reports.holdings(executors, ((Number) ClusterUse.CORE_COUNT.call(backend)).intValue());
    }
  }

  /** Why this JVM could not serve another run as a new one would, or null. */
  public String whyJvmMustEnd() {
    if (shared != null && !ContextReuse.FEATURE.isOn()) {
      return ContextReuse.FEATURE.whyOff();
    }
    return Sql.hasActiveDStreams() ? "the job left a StreamingContext running" : null;
  }

  /** Cancels jobs, tasks and streaming queries, and does not wait for them. */
  public void cancelWork() {
    for (Object query : Sql.streamingQueries()) {
      Lifeline.daemon(STOPS_QUERY, () -> SqlSessions.STOP_QUERY.call(query));
    }
    Object active = Core.activeContext();
    if (isLent) {
      shared.cancelWork();
    } else if (active != null) {
      Core.CANCEL_ALL_JOBS.call(active);
    }
  }

  /** Does what Spark's shutdown hook would do. */
  public void stopActive() {
    Object active = Core.activeContext();
    if (active != null) {
      Core.STOP.call(active);
    }
  }

  /** Returns whether all of the run's work in Spark has ended. */
  public boolean awaitQuiet() {
    cancelWork();
    return Wait.until(
        () ->
            Sql.streamingQueries().isEmpty()
                && Threads.all().stream().noneMatch(thread -> thread.getName().equals(STOPS_QUERY))
                && (shared == null || shared.executor.endTasks()),
        TASK_END_MILLIS);
  }

  public void cleanUp() {
    Sql.forgetSessions();
    Sql.clearCaches();
    if (shared != null) {
      shared.forgetLocalProperties();
    } else {
      forgetLocalFolders();
    }
    if (keptSession == null) {
      wipe();
    }
  }

  private void wipe() {
    Identifiers.restart();
    try {
      if (shared != null) {
        shared.wipe();
      }
    } catch (Exception e) {
      // Spark throws an IOException for a file that the job has left open on Windows.
      discard("the last one could not be cleaned: " + e.getMessage());
    }
  }

  /** Null lets Spark go on, to return the active context or to make one. */
  private Object lend(Object givenConf) {
    synchronized (ContextReuse.CONSTRUCTOR_LOCK.getStatic()) {
      if (shared == null || isLent || Core.activeContext() != null) {
        return null;
      }
      Settings wanted = new Settings(givenConf != null ? givenConf : Core.NEW_CONF.create());
      String obstacle = obstacleTo(wanted);
      if (obstacle == null) {
        try {
          isLent = wasLentThisRun = true;
          shared.configure(wanted);
          return shared.context;
        } catch (Exception e) {
          // A new context either works, or fails in the way that the job would see under
          // spark-submit.
          obstacle = "the warm one could not be set up: " + e.getMessage();
        }
      }
      discard(obstacle);
      return null;
    }
  }

  private String obstacleTo(Settings wanted) {
    if (wasLentThisRun) {
      return "the job stopped its first one";
    }
    String key = shared.startedWith.startupDifference(wanted);
    if (key != null) {
      return key + " differs from the warm one's";
    }
    Object user = ContextReuse.CURRENT_USER.callStatic();
    if (!user.equals(ContextReuse.USER.call(shared.context))) {
      return "the job runs as another Hadoop user";
    }
    if (wanted.get("spark.app.name") == null) {
      return "the job gives no application name";
    }
    boolean hasRemoteJar =
        wanted.entries("spark.jars").stream()
            .anyMatch(jar -> !LocalExecutor.toUri(jar).getScheme().equals("file"));
    return hasRemoteJar ? "spark.jars names a jar that must be fetched" : null;
  }

  private void makeRoom(Object conf) {
    if (Core.activeContext() != null) {
      // Spark is about to refuse a second context, as it would under spark-submit.
      return;
    }
    if (shared != null) {
      discard("the job calls the constructor instead of getOrCreate");
    }
    // Suites often make a context each, which in a warm JVM is not worth a remark.
    if (whyNew != null && mayShare && !Agent.isForTests()) {
      reports.notice("A new SparkContext is started, because " + whyNew + ".");
      whyNew = null;
    }
    underConstruction = new Settings(conf);
    whyNew = whyNotShared(underConstruction);
    if (whyNew != null || !mayShare) {
      underConstruction = null;
    }
    if (underConstruction == null || underConstruction.isLocal()) {
      ClusterExecutors.leaveToSpark();
    } else {
      ClusterExecutors.beginState();
    }
  }

  private static String whyNotShared(Settings settings) {
    String jobClassKey = settings.keyNamingClassOf(Thread.currentThread().getContextClassLoader());
    if (jobClassKey != null) {
      return jobClassKey + " names a class of the job";
    }
    if (settings.get("spark.archives") != null
        || Boolean.parseBoolean(settings.get("spark.eventLog.enabled"))) {
      return "archives and event logs belong to one application";
    }
    String whyOff = (settings.isLocal() ? ContextReuse.FEATURE : ClusterReuse.FEATURE).whyOff();
    return whyOff == null ? null : whyOff + " and so cannot give new code to an old one";
  }

  private void beforeExecutors(Object context) {
    Settings settings = underConstruction;
    if (settings != null && !settings.isLocal()) {
      ClusterExecutors.prepare(context);
    }
  }

  private void activated(Object context) {
    // This comes first, so that the listener counts as the context's own.
    observer.watch(context);
    Settings settings = underConstruction;
    underConstruction = null;
    if (settings != null) {
      adopt(context, settings);
    }
    reports.contextReady(context, localProperties);
  }

  private void adopt(Object context, Settings settings) {
    try {
      shared = new SharedContext(context, settings);
      isLent = wasLentThisRun = true;
    } catch (Reflect.Mismatch e) {
      ContextReuse.FEATURE.turnOff(e.getMessage());
    }
  }

  private Object pretendToStop(Object context) {
    SharedContext current = shared;
    if (current == null || current.context != context) {
      return null;
    }
    if (Thread.currentThread().getName().matches(SPARKS_STOPPERS)) {
      whyNew = "the cluster ended the last one";
      release();
      return null;
    }
    if (isLent) {
      lastSession = Sql.defaultSession();
      keptSession = keepState ? lastSession : null;
      current.close(keptSession != null);
      isLent = false;
    }
    return Boolean.TRUE;
  }

  /** Lets the JVM's shutdown stop the context for real. */
  public Object release() {
    SharedContext old = shared;
    shared = null;
    isLent = false;
    keptSession = null;
    if (old == null) {
      return null;
    }
    old.stopped().set(false);
    return old.context;
  }

  /** Stops the parked context for real, if there is one. */
  public void stopParked() {
    if (shared != null) {
      Core.STOP.call(release());
    }
  }

  private void discard(String reason) {
    whyNew = reason;
    Core.STOP.call(release());
    forgetLocalFolders();
  }

  /** The next context may have another spark.local.dir. */
  private static void forgetLocalFolders() {
    JvmReuse.CLEAR_LOCAL_DIRS.callStatic();
  }
}
