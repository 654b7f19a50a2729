package dev.sparkloop.runner.streams;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.get;
import static dev.sparkloop.common.Reflect.list;
import static dev.sparkloop.common.Reflect.type;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import java.util.HashSet;
import java.util.List;
import java.util.stream.Collectors;

/** What a query expects of its checkpoint. src/checks/checkpoint/query.ts reads this. */
final class QueryFacts {
  private static final String FILE_FORMAT = "org.apache.spark.sql.execution.datasources.FileFormat";

  private QueryFacts() {}

  static JsonObject of(Object query) {
    List<Object> relations =
        DryPlan.nodesOf(call(query, "analyzedPlan")).stream()
            .filter(node -> nameOf(node).matches("Streaming\\w*Relation\\w*"))
            .collect(Collectors.toList());
    JsonArray sources = new JsonArray();
    relations.forEach(relation -> sources.add(describeSource(relation)));

    JsonObject facts = new JsonObject();
    facts.put("workingFolder", System.getProperty("user.dir"));
    facts.put("isContinuous", nameOf(query).equals("ContinuousExecution"));
    facts.put("sources", sources);
    facts.put("repeatsSource", new HashSet<>(relations).size() < relations.size());
    facts.put("operators", OperatorFacts.in(DryPlan.of(query)));
    Object sink = call(query, "sink");
    if (nameOf(sink).equals("FileStreamSink")) {
      facts.put("fileSink", get(sink, "path"));
    }
    return facts;
  }

  static String nameOf(Object value) {
    String name = value.getClass().getName();
    return name.substring(name.lastIndexOf('.') + 1);
  }

  /** Other options are left out, since they may hold secrets. */
  private static JsonObject describeSource(Object relation) {
    JsonObject source = new JsonObject();
    source.put("format", "other");
    if (nameOf(relation).equals("StreamingRelationV2")) {
      source.put("format", call(relation, "sourceName"));
      Object topics = call(call(relation, "extraOptions"), "get", "subscribe");
      if (topics != null) {
        source.put("topics", topics);
      }
    } else if (nameOf(relation).equals("StreamingRelation")) {
      Object dataSource = call(relation, "dataSource");
      if (type(FILE_FORMAT).isAssignableFrom((Class<?>) call(dataSource, "providingClass"))) {
        source.put("format", "files");
        for (Object path : list(call(call(dataSource, "options"), "get", "path"))) {
          source.put("path", path);
        }
      }
    }
    return source;
  }
}
