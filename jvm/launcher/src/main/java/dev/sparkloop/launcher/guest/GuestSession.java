package dev.sparkloop.launcher.guest;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.follow;
import static dev.sparkloop.common.Reflect.list;
import static dev.sparkloop.common.Reflect.orNull;

import dev.sparkloop.common.Reflect;
import dev.sparkloop.launcher.rewrite.Host;
import java.util.HashMap;
import java.util.Map;

/** The SparkSession that the job's getOrCreate() finds. */
final class GuestSession {
  private final String id;
  private final Object hostSession;
  private final GuestJob job;
  private final Map<String, Object> replaced = new HashMap<>();
  private volatile Object session;

  GuestSession(String id, Object hostSession, GuestJob job) {
    this.id = id;
    this.hostSession = hostSession;
    this.job = job;
  }

  Object get() {
    return session;
  }

  void open(GuestListener listener) {
    call(hostSession, "sessionState");
    session = job.keepState ? hostSession : call(hostSession, "cloneSession");
    if (!job.keepState) {
      // Spark copies a session to cache a plan, and the copy has this mark too.
      set(Host.RUN_PROPERTY, id);
    }
    job.conf.forEach(
        (key, value) -> {
          try {
            // Spark SQL passes a session's settings on to Hadoop as they are named.
            set(key.replaceFirst("^spark\\.hadoop\\.", ""), value);
          } catch (Exception refusal) {
            if (!Reflect.isA(refusal, "org.apache.spark.sql.AnalysisException")) {
              throw refusal;
            }
            listener.notice(key + " is ignored, because the shared session has already started.");
          }
        });
  }

  void close() {
    if (job.keepState) {
      replaced.forEach(this::restore);
    } else {
      dropCachedData();
    }
  }

  private void set(String key, String value) {
    Object conf = call(session, "conf");
    Object before = orNull(call(call(conf, "getAll"), "get", key));
    call(conf, "set", key, value);
    replaced.put(key, before);
  }

  private void restore(String key, Object value) {
    if (value == null) {
      call(call(session, "conf"), "unset", key);
    } else {
      call(call(session, "conf"), "set", key, value);
    }
  }

  /** All sessions share the cache, so a later job would read these rows in place of its files. */
  private void dropCachedData() {
    Object manager = follow(session, "sharedState", "cacheManager");
    synchronized (manager) {
      Object kept = call(Reflect.module("scala.collection.immutable.Vector"), "newBuilder");
      for (Object entry : list(Reflect.get(manager, "cachedData"))) {
        Object builder = follow(entry, "cachedRepresentation", "cacheBuilder");
        Object conf = follow(builder, "cachedPlan", "session", "conf");
        if (id.equals(orNull(call(conf, "getOption", Host.RUN_PROPERTY)))) {
          call(builder, "clearCache", false);
        } else {
          call(kept, "$plus$eq", entry);
        }
      }
      Reflect.set(manager, "cachedData", call(kept, "result"));
    }
  }
}
