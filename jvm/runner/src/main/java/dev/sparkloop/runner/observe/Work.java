package dev.sparkloop.runner.observe;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.follow;
import static dev.sparkloop.common.Reflect.isA;
import static dev.sparkloop.common.Reflect.list;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import dev.sparkloop.wire.Channel;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.Supplier;

/** One run's Spark jobs, stages, queries and streams. Only what is going on is held. */
final class Work {
  private final Map<Integer, JsonObject> jobs = new HashMap<>();
  private final Map<Integer, Integer> jobOfStage = new HashMap<>();
  private final Map<String, Stage> stages = new HashMap<>();
  private final Map<Long, Query> queries = new HashMap<>();
  private final Map<Object, Supplier<JsonObject>> changed = new LinkedHashMap<>();

  /** Returns whether there is anything to tell. */
  boolean note(Object event) {
    String name = event.getClass().getName();
    switch (name.substring(Math.max(name.lastIndexOf('.'), name.lastIndexOf('$')) + 1)) {
      case "SparkListenerJobStart":
        startJob(event);
        break;
      case "SparkListenerJobEnd":
        endJob(event);
        break;
      case "SparkListenerStageSubmitted":
        startStage(call(event, "stageInfo"));
        break;
      case "SparkListenerTaskEnd":
        endTask(event);
        break;
      case "SparkListenerStageCompleted":
        endStage(call(event, "stageInfo"));
        break;
      case "SparkListenerSQLExecutionStart":
        Query query = new Query(event);
        queries.put(query.id, query);
        changed.put(query, query::describe);
        break;
      case "SparkListenerSQLAdaptiveExecutionUpdate":
        Query adapted = queries.get(call(event, "executionId"));
        if (adapted != null) {
          adapted.takePlan(event);
        }
        break;
      case "SparkListenerSQLExecutionEnd":
        endQuery(event);
        break;
      case "QueryProgressEvent":
        noteBatch(call(event, "progress"));
        break;
      case "QueryTerminatedEvent":
        JsonObject ended = Channel.event("streamEnd");
        ended.put("id", call(event, "id").toString());
        changed.put(ended.get("id"), () -> ended);
        break;
      default:
    }
    return !changed.isEmpty();
  }

  /** Each as it stands now. */
  JsonArray takeChanges() {
    JsonArray items = new JsonArray();
    changed.values().forEach(item -> items.add(item.get()));
    changed.clear();
    return items;
  }

  private void startJob(Object event) {
    int id = (Integer) call(event, "jobId");
    List<Object> infos = list(call(event, "stageInfos"));
    infos.forEach(info -> jobOfStage.put((Integer) call(info, "stageId"), id));
    JsonObject job = Channel.event("job");
    job.put("id", id);
    job.put("startedAt", call(event, "time"));
    job.put("name", "");
    job.put("stack", "");
    if (!infos.isEmpty()) {
      // The last stage is named after the action.
      Object last =
          Collections.max(infos, Comparator.comparing(info -> (Integer) call(info, "stageId")));
      job.put("name", call(last, "name"));
      job.put("stack", call(last, "details"));
    }
    Properties properties = (Properties) call(event, "properties");
    String query = properties == null ? null : properties.getProperty("spark.sql.execution.id");
    if (query != null) {
      job.put("query", Long.parseLong(query));
    }
    jobs.put(id, job);
    changed.put(id, () -> job);
  }

  private void endJob(Object event) {
    Integer id = (Integer) call(event, "jobId");
    JsonObject job = jobs.remove(id);
    if (job != null) {
      job.put("endedAt", call(event, "time"));
      job.put("hasFailed", isA(call(event, "jobResult"), "org.apache.spark.scheduler.JobFailed"));
      jobOfStage.values().removeIf(id::equals);
      changed.put(id, () -> job);
    }
  }

  private void startStage(Object info) {
    Integer job = jobOfStage.get(call(info, "stageId"));
    if (job != null) {
      Stage stage = new Stage(info, job, (Long) jobs.get(job).get("query"));
      stages.put(keyOf(info), stage);
      changed.put(stage, stage::describe);
    }
  }

  private void endTask(Object event) {
    Stage stage = stages.get(call(event, "stageId") + "." + call(event, "stageAttemptId"));
    if (stage != null) {
      stage.addTask(event);
      changed.put(stage, stage::describe);
    }
  }

  private void endStage(Object info) {
    Stage stage = stages.remove(keyOf(info));
    if (stage == null) {
      return;
    }
    stage.end(info);
    changed.put(stage, stage::describe);
    Query query = queries.get(stage.query);
    if (query != null) {
      query.updatedByTasks.addAll(list(follow(info, "accumulables", "keys")));
    }
  }

  private void endQuery(Object event) {
    Query query = queries.remove(call(event, "executionId"));
    if (query != null) {
      query.end(event);
      changed.put(query, query::describe);
    }
  }

  private void noteBatch(Object progress) {
    JsonObject stream = Channel.event("stream");
    double rate = (Double) call(progress, "processedRowsPerSecond");
    stream.put("id", call(progress, "id").toString());
    stream.put("name", call(progress, "name"));
    stream.put("batch", call(progress, "batchId"));
    stream.put("rowsPerSecond", Double.isFinite(rate) ? rate : 0);
    changed.put(stream.get("id"), () -> stream);
  }

  private static String keyOf(Object stageInfo) {
    return call(stageInfo, "stageId") + "." + call(stageInfo, "attemptNumber");
  }
}
