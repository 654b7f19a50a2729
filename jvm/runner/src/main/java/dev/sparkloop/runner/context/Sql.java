package dev.sparkloop.runner.context;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.follow;
import static dev.sparkloop.common.Reflect.get;
import static dev.sparkloop.common.Reflect.isLoaded;
import static dev.sparkloop.common.Reflect.module;
import static dev.sparkloop.common.Reflect.orNull;

import dev.sparkloop.common.Threads;
import java.util.ArrayList;
import java.util.List;

/** The state that Spark SQL keeps outside a SparkContext. A project may have no Spark SQL. */
final class Sql {
  private static final String SESSION = "org.apache.spark.sql.SparkSession";
  private static final String STREAMING = "org.apache.spark.sql.execution.streaming.";

  private Sql() {}

  /** The default SparkSession, or null. */
  static Object defaultSession() {
    return isLoaded(SESSION) ? orNull(call(module(SESSION), "getDefaultSession")) : null;
  }

  static void setDefaultSession(Object session) {
    call(module(SESSION), "setDefaultSession", session);
  }

  static void forgetSessions() {
    if (!isLoaded(SESSION)) {
      return;
    }
    call(module(SESSION), "clearDefaultSession");
    Object holder = module(isLoaded(SESSION + "Companion$") ? SESSION + "Companion" : SESSION);
    ThreadLocals.clearEverywhere(get(holder, "activeThreadSession"));
  }

  /** Finds queries by their threads, so that those of every session are among them. */
  static List<Object> streamingQueries() {
    List<Object> queries = new ArrayList<>();
    for (Thread thread : Threads.all()) {
      Class<?> parent = thread.getClass().getSuperclass();
      if (parent.getName().startsWith(STREAMING)
          && parent.getSimpleName().equals("QueryExecutionThread")) {
        queries.add(get(thread, "$outer"));
      }
    }
    return queries;
  }

  /** Drops what is cached for the whole JVM and could hold an earlier run's classes or files. */
  static void clearCaches() {
    if (isLoaded(STREAMING + "state.StateStore$")) {
      call(module(STREAMING + "state.StateStore"), "stop");
    }
    if (isLoaded(GeneratedCode.GENERATOR + "$")) {
      call(get(module(GeneratedCode.GENERATOR), "cache"), "invalidateAll");
    }
  }

  static boolean hasActiveDStreams() {
    String context = "org.apache.spark.streaming.StreamingContext";
    return isLoaded(context + "$") && (Boolean) follow(module(context), "getActive", "isDefined");
  }

  static boolean hasUsedHive() {
    return isLoaded("org.apache.spark.sql.hive.client.IsolatedClientLoader");
  }
}
