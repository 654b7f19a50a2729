package dev.sparkloop.runner.streams;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.follow;
import static dev.sparkloop.common.Reflect.get;
import static dev.sparkloop.common.Reflect.list;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import java.util.Arrays;

/** The stateful operators of a physical plan, with the columns that each will keep. */
final class OperatorFacts {
  private final Object node;
  private final JsonObject facts = new JsonObject();
  private final JsonArray stores = new JsonArray();

  /** What the state's columns stand for, where Spark names them only "sum" or "field0". */
  private final JsonArray expressions = new JsonArray();

  private OperatorFacts(Object node) {
    this.node = node;
  }

  static JsonArray in(Object plan) {
    JsonArray operators = new JsonArray();
    for (Object node : DryPlan.nodesOf(plan)) {
      if (writesState(node.getClass())) {
        operators.add(new OperatorFacts(node).describe());
      }
    }
    return operators;
  }

  private static boolean writesState(Class<?> type) {
    return type != null
        && (type.getName().endsWith(".StateStoreWriter")
            || writesState(type.getSuperclass())
            || Arrays.stream(type.getInterfaces()).anyMatch(OperatorFacts::writesState));
  }

  private JsonObject describe() {
    String name = QueryFacts.nameOf(node);
    switch (name) {
      case "StateStoreSaveExec":
        addAggregation(call(node, "keyExpressions"));
        break;
      case "SessionWindowStateStoreSaveExec":
        addAggregation(call(get(node, "stateManager"), "getStateKeySchema"));
        break;
      case "StreamingDeduplicateExec":
      case "StreamingDeduplicateWithinWatermarkExec":
        addStore("default", columns(call(node, "keyExpressions")), null);
        break;
      case "FlatMapGroupsWithStateExec":
      case "FlatMapGroupsInPandasWithStateExec":
        facts.put("format", call(node, "stateFormatVersion"));
        addStore(
            "default",
            columns(call(node, "groupingAttributes")),
            columns(follow(node, "stateManager", "stateSchema")));
        break;
      case "TransformWithStateExec":
        // Its state variables are known only once the job's processor has run.
        addStore("default", columns(call(node, "groupingAttributes")), null);
        break;
      case "StreamingSymmetricHashJoinExec":
        addJoinSide("left");
        addJoinSide("right");
        break;
      default:
        break;
    }
    facts.put("name", name);
    facts.put("stores", stores);
    facts.put("expressions", expressions);
    return facts;
  }

  private void addAggregation(Object keys) {
    facts.put("format", call(node, "stateFormatVersion"));
    addStore(
        "default", columns(keys), columns(call(get(node, "stateManager"), "getStateValueSchema")));
    for (Object aggregate : list(follow(node, "child", "aggregateExpressions"))) {
      expressions.add(call(aggregate, "aggregateFunction").toString());
    }
  }

  private void addJoinSide(String side) {
    JsonArray key = new JsonArray();
    for (Object expression : list(call(node, side + "Keys"))) {
      key.add(column("field" + key.size(), follow(expression, "dataType", "json")));
      expressions.add(side + " key " + expression);
    }
    key.add(column("index", "\"long\""));
    JsonArray value = columns(follow(node, side, "output"));
    Object format = call(node, "stateFormatVersion");
    if (!format.equals(1)) {
      value.add(column("matched", "\"boolean\""));
    }
    facts.put("format", format);
    addStore(side + "-keyWithIndexToValue", key, value);
  }

  private void addStore(String name, JsonArray key, JsonArray value) {
    JsonObject store = new JsonObject();
    store.put("name", name);
    store.put("key", key);
    if (value != null) {
      store.put("value", value);
    }
    stores.add(store);
  }

  /** From a StructType, or from a sequence of attributes. */
  private static JsonArray columns(Object fields) {
    JsonArray columns = new JsonArray();
    for (Object field : list(fields)) {
      columns.add(column(call(field, "name"), follow(field, "dataType", "json")));
    }
    return columns;
  }

  private static JsonObject column(Object name, Object typeAsJson) {
    JsonObject column = new JsonObject();
    column.put("name", name);
    column.put("type", typeAsJson);
    return column;
  }
}
