package dev.sparkloop.runner.context;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.create;
import static dev.sparkloop.common.Reflect.follow;
import static dev.sparkloop.common.Reflect.get;
import static dev.sparkloop.common.Reflect.module;
import static dev.sparkloop.common.Reflect.type;

import dev.sparkloop.runner.agent.Hooks;
import java.io.File;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import java.util.UUID;

/**
 * Executors in other processes, on Spark 3.5 and later. They keep a class loader for each
 * JobArtifactState, so each run has a state of its own. Spark keeps the state in a thread, and
 * loads the jars of a thread with none into the parent of all later loaders. So every thread is
 * given it.
 */
final class ClusterExecutors extends Executors {
  private static final String ARTIFACTS = "org.apache.spark.JobArtifactSet";
  private static final String PLUGIN = "dev.sparkloop.runner.cluster.RunPlugin";

  /** A Some of the current run's state, or null where Spark is left to itself. */
  private static volatile Object state;

  /**
   * A run that takes over a kept session begins before SparkSubmit has put its jars in its loader.
   */
  private static volatile URLClassLoader lateJars;

  ClusterExecutors(Object context) {
    super(context);
  }

  static boolean arePossible() {
    return ClassLoader.getSystemResource("org/apache/spark/JobArtifactState.class") != null;
  }

  @SuppressWarnings("unchecked")
  static void addTo(Hooks hooks) {
    hooks
        .intercept(ARTIFACTS + "$", "getCurrentJobArtifactState()", call -> state)
        .before(
            ARTIFACTS + "$",
            "getActiveOrDefault(",
            call -> {
              Object current = state;
              if (current != null) {
                addLateJars(call[1]);
                ((ThreadLocal<Object>) get(call[0], "currentClientSessionState")).set(current);
              }
            });
  }

  /** Call this before a context that is to be shared adds its first jar. */
  static void beginState() {
    lateJars = null;
    String id = "run-" + UUID.randomUUID();
    state =
        create(
            type("scala.Some"),
            create(type("org.apache.spark.JobArtifactState"), id, module("scala.None")));
  }

  static void leaveToSpark() {
    if (state != null) {
      state = null;
      ThreadLocals.clearEverywhere(get(module(ARTIFACTS), "currentClientSessionState"));
    }
  }

  /**
   * Call this before the context asks for executors. They start with our plugin, and none of the
   * job.
   */
  static void prepare(Object context) {
    Object conf = call(context, "conf");
    Object plugin = call(follow(context, "env", "rpcEnv", "fileServer"), "addJar", ownJar());
    call(conf, "set", "spark.app.initial.jar.urls", plugin);
    call(conf, "remove", "spark.app.initial.file.urls");
    String others = (String) call(conf, "get", "spark.plugins", "");
    call(conf, "set", "spark.plugins", others.isEmpty() ? PLUGIN : others + "," + PLUGIN);
  }

  @Override
  void loadClassesFrom(ClassLoader driverLoader, List<String> jars) {
    beginState();
    setSerializersLoader(driverLoader);
    jars.forEach(jar -> call(context, "addJar", jar));
    lateJars = jars.isEmpty() ? (URLClassLoader) driverLoader : null;
  }

  private static synchronized void addLateJars(Object context) {
    URLClassLoader loader = lateJars;
    lateJars = null;
    for (URL jar : loader == null ? new URL[0] : loader.getURLs()) {
      call(context, "addJar", jar.toString());
    }
  }

  @Override
  void forgetFetchedFiles() {
    // They lie in the folder of the run's state, which the executors remove in their own time.
  }

  static File ownJar() {
    try {
      return new File(
          ClusterExecutors.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }
}
