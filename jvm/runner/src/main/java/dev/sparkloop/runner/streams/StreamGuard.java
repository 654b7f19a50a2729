package dev.sparkloop.runner.streams;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.follow;
import static dev.sparkloop.common.Reflect.get;
import static dev.sparkloop.common.Reflect.rethrow;

import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.Reflect;
import dev.sparkloop.runner.agent.Hooks;
import dev.sparkloop.wire.Channel;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Holds a starting query until the service has compared it with its checkpoint. */
public final class StreamGuard {
  /** Spark 4.1 moved its execution classes into the second. */
  static final String[] PACKAGES = {
    "org.apache.spark.sql.execution.streaming.", "org.apache.spark.sql.execution.streaming.runtime."
  };

  private static final long PATIENCE_SECONDS = 60;

  private final Channel channel;
  private final AtomicInteger lastId = new AtomicInteger();
  private final Map<Integer, BlockingQueue<JsonObject>> waiting = new ConcurrentHashMap<>();

  public StreamGuard(Channel channel) {
    this.channel = channel;
  }

  /** By then Spark has stopped an earlier run of the query, and has not made the sources yet. */
  public void addTo(Hooks hooks) {
    for (String prefix : PACKAGES) {
      hooks.before(prefix + "StreamExecution", "start()", call -> check(call[0]));
    }
  }

  public void onAnswer(JsonObject answer) {
    BlockingQueue<JsonObject> asker = waiting.get(answer.getInt("id"));
    if (asker != null) {
      asker.offer(answer);
    }
  }

  private void check(Object query) {
    JsonObject question = new JsonObject();
    try {
      if ((Boolean) get(query, "deleteCheckpointOnStop")) {
        return;
      }
      question.put("checkpoint", call(query, "resolvedCheckpointRoot"));
    } catch (Reflect.Mismatch unknownSpark) {
      return;
    }
    if (!ask(question).getBoolean("wantsPlan")) {
      return;
    }
    try {
      question.put("plan", QueryFacts.of(query));
    } catch (Exception | LinkageError | AssertionError e) {
      if (e instanceof InterruptedException) {
        throw rethrow(e);
      }
      // If the fault is the query's, Spark reports it in its own way.
      question.put("obstacle", e.toString());
    }
    String refusal = ask(question).getString("refusal");
    if (refusal != null) {
      unregister(query);
      throw new CheckpointRefusal(refusal);
    }
  }

  /** Spark forgets this when start() throws, and would then refuse the job's next attempt. */
  private static void unregister(Object query) {
    Object active = follow(query, "sparkSession", "sharedState", "activeStreamingQueries");
    ((Map<?, ?>) active).remove(call(query, "id"), query);
  }

  /** With no answer the query goes on, as it would without us. */
  private JsonObject ask(JsonObject question) {
    int id = lastId.incrementAndGet();
    BlockingQueue<JsonObject> answers = new ArrayBlockingQueue<>(1);
    waiting.put(id, answers);
    JsonObject event = Channel.event("query");
    event.put("id", id);
    event.put("question", question);
    channel.send(event);
    try {
      JsonObject answer = answers.poll(PATIENCE_SECONDS, TimeUnit.SECONDS);
      return answer == null ? new JsonObject() : answer;
    } catch (InterruptedException e) {
      throw rethrow(e);
    } finally {
      waiting.remove(id);
    }
  }
}
