package dev.sparkloop.launcher.guest;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.module;

import dev.sparkloop.launcher.rewrite.Host;
import dev.sparkloop.launcher.rewrite.JobLoader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Properties;

/** A run's place in the shared SparkContext: set up at its start, and taken down at its end. */
final class Lodging {
  private final String id;
  private final Object context;
  private final GuestJob job;
  private final JobLoader loader;
  private final GuestSession session;
  private final TaskClasses taskClasses;
  private final ThreadLocal<Properties> localProperties;
  private final Deque<Runnable> undo = new ArrayDeque<>();

  @SuppressWarnings("unchecked")
  Lodging(String id, Object hostSession, GuestJob job, JobLoader loader) {
    this.id = id;
    this.job = job;
    this.loader = loader;
    context = call(hostSession, "sparkContext");
    session = new GuestSession(id, hostSession, job);
    taskClasses = new TaskClasses(id, context, loader);
    localProperties = (ThreadLocal<Properties>) Splice.original(context, "localProperties");
  }

  void open(GuestListener listener) throws IOException {
    undo.push(taskClasses::close);
    taskClasses.open(job.jars);
    undo.push(
        Splice.insert(context, "localProperties", new PropertiesTap(id, loader, taskClasses)));
    undo.push(ResultsTap.insert(id, context, loader));
    undo.push(() -> Leftovers.remove(context, loader));
    session.open(listener);
    undo.push(session::close);
  }

  void close() {
    if (!undo.isEmpty()) {
      try {
        undo.pop().run();
      } finally {
        close();
      }
    }
  }

  Object session() {
    return session.get();
  }

  void keepAlive() {
    taskClasses.keepAlive();
  }

  void addFile(Path file) {
    call(context, "addFile", file.toUri().toString());
  }

  boolean hasThread() {
    return id.equals(localProperties.get().getProperty(Host.RUN_PROPERTY));
  }

  /** Makes the current thread the run's. The threads that it starts inherit all of this. */
  void adoptThread() {
    try {
      Thread.currentThread().setContextClassLoader(loader);
    } catch (SecurityException jdksOwnThread) {
      return;
    }
    if (!hasThread()) {
      Properties properties = new Properties();
      properties.setProperty(Host.RUN_PROPERTY, id);
      localProperties.set(properties);
      call(context, "setJobGroup", id, job.description, true);
      call(context, "setLocalProperty", "spark.scheduler.pool", job.pool);
    }
    taskClasses.claimThread();
    if (call(module("org.apache.spark.TaskContext"), "get") == null) {
      call(module("org.apache.spark.sql.SparkSession"), "setActiveSession", session.get());
      // Spark refuses to stop on a listener's thread. That guards against the calls that no
      // rewriting can see, such as those made by reflection.
      Object bus = module("org.apache.spark.scheduler.LiveListenerBus");
      call(call(bus, "withinListenerThread"), "value_$eq", true);
    }
  }
}
