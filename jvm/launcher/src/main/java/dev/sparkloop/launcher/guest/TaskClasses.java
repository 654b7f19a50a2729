package dev.sparkloop.launcher.guest;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.create;
import static dev.sparkloop.common.Reflect.follow;
import static dev.sparkloop.common.Reflect.get;
import static dev.sparkloop.common.Reflect.isA;
import static dev.sparkloop.common.Reflect.module;
import static dev.sparkloop.common.Reflect.set;
import static dev.sparkloop.common.Reflect.type;

import dev.sparkloop.launcher.rewrite.ExecutorJars;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Brings a run's classes to its tasks, and to no others. Executors keep a class loader for each
 * JobArtifactState, so each run has a state of its own.
 */
final class TaskClasses {
  private static final String[] ARTIFACT_KINDS = {"addedJars", "addedFiles", "addedArchives"};

  private final String id;
  private final Object context;
  private final ClassLoader loader;
  private final Object state;
  private final Object someState;
  private final ThreadLocal<Object> threadsState;
  private final Artifacts jars = new Artifacts();
  private Object localSessions;
  private Path folder;

  @SuppressWarnings("unchecked")
  TaskClasses(String id, Object context, ClassLoader loader) {
    this.id = id;
    this.context = context;
    this.loader = loader;
    state = create(type("org.apache.spark.JobArtifactState"), id, module("scala.None"));
    someState = create(type("scala.Some"), state);
    threadsState =
        (ThreadLocal<Object>)
            get(module("org.apache.spark.JobArtifactSet"), "currentClientSessionState");
  }

  void open(List<Path> jobJars) throws IOException {
    for (String kind : ARTIFACT_KINDS) {
      Artifacts artifacts = kind.equals("addedJars") ? jars : new Artifacts();
      Object converters = module("scala.collection.JavaConverters");
      call(call(context, kind), "put", id, call(converters, "mapAsScalaConcurrentMap", artifacts));
    }
    if ((Boolean) call(context, "isLocal")) {
      shareDriversLoader();
    } else {
      serve(jobJars);
    }
  }

  /** The Spark jobs that the current thread submits next get the run's classes. */
  void claimThread() {
    threadsState.set(someState);
  }

  /** An executor forgets a loader that no task has asked for in half an hour. */
  void keepAlive() {
    if (localSessions != null) {
      call(localSessions, "getIfPresent", id);
    }
  }

  void close() {
    for (String kind : ARTIFACT_KINDS) {
      call(call(context, kind), "remove", id);
    }
    Object fileServer = follow(context, "env", "rpcEnv", "fileServer");
    for (String served : new String[] {"jars", "files"}) {
      ((Map<?, ?>) get(fileServer, served))
          .entrySet()
          .removeIf(entry -> entry.getValue().toString().contains(id));
    }
    if (localSessions != null) {
      call(localSessions, "invalidate", id);
    }
    Object utils = module("org.apache.spark.util.Utils");
    String root = (String) call(module("org.apache.spark.SparkFiles"), "getRootDirectory");
    call(utils, "deleteRecursively", new File(root, id));
    if (folder != null) {
      call(utils, "deleteRecursively", folder.toFile());
    }
  }

  /** The driver and its tasks then share static fields, as they do under a local spark-submit. */
  private void shareDriversLoader() {
    Object executor = localExecutor();
    Object session = call(executor, newSessionState(executor), state);
    set(session, "replClassLoader", loader);
    localSessions = call(executor, "isolatedSessionCache");
    call(localSessions, "put", id, session);
  }

  private Object localExecutor() {
    Object dispatcher = get(follow(context, "env", "rpcEnv"), "dispatcher");
    for (Object endpoint : ((Map<?, ?>) get(dispatcher, "endpointRefs")).keySet()) {
      if (isA(endpoint, "org.apache.spark.scheduler.local.LocalEndpoint")) {
        return get(endpoint, "executor");
      }
    }
    throw new IllegalStateException("The server's Spark has no local executor.");
  }

  /** Scala prefixes a private method with its owner's name when an inner class uses it. */
  private static String newSessionState(Object executor) {
    return executor.getClass().getName().replace('.', '$') + "$$newSessionState";
  }

  private void serve(List<Path> jobJars) throws IOException {
    folder = Files.createTempDirectory(id);
    Object fileServer = follow(context, "env", "rpcEnv", "fileServer");
    Path merged = folder.resolve(id + ".jar");
    ExecutorJars.write(jobJars, merged);
    jars.put((String) call(fileServer, "addJar", merged.toFile()), System.currentTimeMillis());
  }

  /**
   * Spark gives a task that has no state the artifacts of every state, and loads them into the
   * parent of all later loaders. These are seen by the run's own threads alone.
   */
  private final class Artifacts extends ConcurrentHashMap<String, Long> {
    private static final long serialVersionUID = 1;

    @Override
    public Set<Map.Entry<String, Long>> entrySet() {
      return someState.equals(threadsState.get()) ? super.entrySet() : Collections.emptySet();
    }
  }
}
