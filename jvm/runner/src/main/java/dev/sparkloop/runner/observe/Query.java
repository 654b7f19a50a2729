package dev.sparkloop.runner.observe;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.list;
import static dev.sparkloop.common.Reflect.module;
import static dev.sparkloop.common.Reflect.orNull;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.Reflect;
import dev.sparkloop.wire.Channel;
import java.util.HashSet;
import java.util.Set;

/** One SQL execution, which is what an action on a Dataset starts. */
final class Query {
  private static final int MAX_NODES = 500;
  private static final int MAX_TEXT = 1000;

  /** Spark's name for each metric that is wanted, then ours. */
  private static final String[][] METRICS = {
    {"number of output rows", "rows"},
    {"number of files read", "filesRead"},
    {"size of files read", "bytesRead"},
    {"number of written files", "filesWritten"},
    {"written output", "bytesWritten"},
  };

  final long id;

  /** The ids of the metrics that its own tasks changed. A plan also shows what is cached. */
  final Set<Object> updatedByTasks = new HashSet<>();

  private final JsonObject facts = Channel.event("query");
  private Object plan;

  Query(Object start) {
    id = (Long) call(start, "executionId");
    facts.put("id", id);
    facts.put("name", cut((String) call(start, "description")));
    facts.put("stack", call(start, "details"));
    facts.put("startedAt", call(start, "time"));
    takePlan(start);
  }

  void takePlan(Object event) {
    plan = call(event, "sparkPlanInfo");
  }

  void end(Object event) {
    facts.put("endedAt", call(event, "time"));
    try {
      facts.put("hasFailed", orNull(call(event, "executionFailure")) != null);
    } catch (Reflect.Mismatch beforeSpark3) {
      // Its Spark jobs still tell of a failure.
    }
    JsonArray nodes = new JsonArray();
    addNodes(plan, 0, nodes);
    facts.put("plan", nodes);
  }

  JsonObject describe() {
    return facts;
  }

  private void addNodes(Object info, int depth, JsonArray nodes) {
    if (nodes.size() == MAX_NODES) {
      facts.put("isPlanCut", true);
      return;
    }
    String name = ((String) call(info, "nodeName")).trim();
    // These only mark where generated code and stages begin.
    boolean isShown = !name.matches("WholeStageCodegen.*|InputAdapter|\\w+QueryStage");
    if (isShown) {
      nodes.add(describeNode(info, name, depth));
    }
    for (Object child : list(call(info, "children"))) {
      addNodes(child, isShown ? depth + 1 : depth, nodes);
    }
  }

  private JsonObject describeNode(Object info, String name, int depth) {
    JsonObject node = new JsonObject();
    node.put("depth", depth);
    node.put("name", name);
    node.put("text", cut((String) call(info, "simpleString")));
    for (Object metric : list(call(info, "metrics"))) {
      Object sparksName = call(metric, "name");
      for (String[] wanted : METRICS) {
        if (wanted[0].equals(sparksName)) {
          addMetric(node, wanted[1], call(metric, "accumulatorId"));
        }
      }
    }
    // The text abridges a long path.
    Object location = orNull(call(call(info, "metadata"), "get", "Location"));
    if (location != null) {
      node.put("location", cut((String) location));
    }
    return node;
  }

  private void addMetric(JsonObject node, String key, Object id) {
    Object metric = orNull(call(module("org.apache.spark.util.AccumulatorContext"), "get", id));
    if (metric != null) {
      node.put(key, Math.max(0, (Long) call(metric, "value")));
    }
    if (updatedByTasks.contains(id)) {
      node.put("hasRun", true);
    }
  }

  private static String cut(String text) {
    return text.length() > MAX_TEXT ? text.substring(0, MAX_TEXT) + "..." : text;
  }
}
