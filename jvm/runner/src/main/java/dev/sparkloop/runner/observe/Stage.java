package dev.sparkloop.runner.observe;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.follow;
import static dev.sparkloop.common.Reflect.orNull;

import com.grack.nanojson.JsonObject;
import dev.sparkloop.wire.Channel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** One attempt at a stage. Its tasks are summed up here, as there may be millions. */
final class Stage {
  /** Our name for each sum, then the way to it from a task's metrics. */
  private static final String[][] SUMS = {
    {"inputRows", "inputMetrics", "recordsRead"},
    {"inputBytes", "inputMetrics", "bytesRead"},
    {"outputRows", "outputMetrics", "recordsWritten"},
    {"shuffleReadRows", "shuffleReadMetrics", "recordsRead"},
    {"shuffleReadBytes", "shuffleReadMetrics", "totalBytesRead"},
    {"shuffleWriteBytes", "shuffleWriteMetrics", "bytesWritten"},
  };

  /** The id of its SQL execution, or null. */
  final Long query;

  private final JsonObject facts = Channel.event("stage");
  private final long[] sums = new long[SUMS.length];
  private final List<Long> taskMillis = new ArrayList<>();
  private final List<Long> taskRows = new ArrayList<>();
  private long spillBytes;
  private int failedTasks;

  Stage(Object info, int job, Long query) {
    this.query = query;
    facts.put("id", call(info, "stageId"));
    facts.put("attempt", call(info, "attemptNumber"));
    facts.put("job", job);
    facts.put("name", call(info, "name"));
    facts.put("tasks", call(info, "numTasks"));
    facts.put("startedAt", timeOf(info, "submissionTime"));
  }

  void addTask(Object event) {
    Object metrics = call(event, "taskMetrics");
    if (metrics == null || !(Boolean) follow(event, "taskInfo", "successful")) {
      failedTasks++;
      return;
    }
    long rows = 0;
    for (int i = 0; i < SUMS.length; i++) {
      long value = (Long) follow(metrics, SUMS[i][1], SUMS[i][2]);
      sums[i] += value;
      rows += SUMS[i][2].equals("recordsRead") ? value : 0;
    }
    spillBytes += (Long) call(metrics, "diskBytesSpilled");
    taskRows.add(rows);
    taskMillis.add((Long) call(metrics, "executorRunTime"));
  }

  void end(Object info) {
    facts.put("endedAt", timeOf(info, "completionTime"));
    facts.put("hasFailed", orNull(call(info, "failureReason")) != null);
    facts.put("taskMs", spread(taskMillis));
    facts.put("taskRows", spread(taskRows));
  }

  JsonObject describe() {
    for (int i = 0; i < SUMS.length; i++) {
      facts.put(SUMS[i][0], sums[i]);
    }
    facts.put("spillBytes", spillBytes);
    facts.put("tasksDone", taskMillis.size());
    facts.put("tasksFailed", failedTasks);
    return facts;
  }

  private static Object timeOf(Object info, String name) {
    Object time = orNull(call(info, name));
    return time == null ? System.currentTimeMillis() : time;
  }

  /** The lower of two middle values, so that one large task of two stands out. */
  private static JsonObject spread(List<Long> values) {
    Collections.sort(values);
    JsonObject spread = new JsonObject();
    spread.put("median", values.isEmpty() ? 0 : values.get((values.size() - 1) / 2));
    spread.put("max", values.isEmpty() ? 0 : values.get(values.size() - 1));
    return spread;
  }
}
