package dev.sparkloop.runner.observe;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.list;
import static dev.sparkloop.common.Reflect.orNull;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.Scala;
import dev.sparkloop.common.internals.DatasetSchemas;
import dev.sparkloop.common.internals.ReadsAndWrites;
import java.io.File;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;

/** Describes a file, folder or table that a node of a plan reads or writes. */
final class Place {
  private static final int MAX_PATHS = 1000;

  private Place() {}

  static JsonObject of(boolean isOutput, String format, Object place) {
    JsonObject described = new JsonObject();
    described.put("isOutput", isOutput);
    described.put("format", format);
    described.put("place", place.toString());
    return described;
  }

  /** Null for a node that neither reads nor writes. */
  static JsonObject ofNode(Object node) {
    JsonObject place = null;
    if (ReadsAndWrites.FILE_SCAN.isInstance(node)) {
      place = ofFiles(ReadsAndWrites.FILES.call(node));
    } else if (ReadsAndWrites.HIVE_SCAN.isInstance(node)) {
      place =
          ofHiveTable(
              false, ReadsAndWrites.HIVE_TABLE.call(ReadsAndWrites.HIVE_RELATION.call(node)));
    } else if (ReadsAndWrites.TABLE_SCAN.isInstance(node)
        && ReadsAndWrites.SCANNED_TABLE.exists()) {
      place = ofTable(false, ReadsAndWrites.SCANNED_TABLE.call(node));
    } else if (ReadsAndWrites.ROW_SCAN.isInstance(node)) {
      place = ofRelation(ReadsAndWrites.RELATION.call(node));
    } else if (ReadsAndWrites.WRITE.isInstance(node)) {
      place = ofWrite(ReadsAndWrites.WRITE_COMMAND.call(node));
    }
    if (place != null) {
      Object metrics = ReadsAndWrites.METRICS.call(node);
      addMetric(place, "rows", metrics, "numOutputRows");
      addMetric(
          place, "bytes", metrics, place.getBoolean("isOutput") ? "numOutputBytes" : "filesSize");
    }
    return place;
  }

  /** What a command writes through a connector, such as JDBC's. Null for any other plan. */
  static JsonObject ofCommand(Object plan) {
    if (ReadsAndWrites.TABLE_WRITE.isInstance(plan)) {
      Object relation = ReadsAndWrites.WRITTEN_RELATION.call(plan);
      return ReadsAndWrites.TABLE_RELATION.isInstance(relation)
          ? ofTable(true, ReadsAndWrites.RELATION_TABLE.call(relation))
          : null;
    }
    if (!ReadsAndWrites.SAVE.isInstance(plan)) {
      return null;
    }
    Object options = ReadsAndWrites.SAVE_OPTIONS.call(plan);
    StringJoiner place = new StringJoiner(" ");
    for (String key : new String[] {"path", "url", "dbtable", "topic"}) {
      list(call(options, "get", key)).forEach(value -> place.add(value.toString()));
    }
    return of(true, formatOf(ReadsAndWrites.SAVE_PROVIDER.call(plan)), place);
  }

  private static JsonObject ofFiles(Object relation) {
    List<Object> roots =
        list(ReadsAndWrites.ROOT_PATHS.call(ReadsAndWrites.FILE_INDEX.call(relation)));
    if (roots.isEmpty()) {
      return null;
    }
    JsonObject place =
        of(false, formatOf(ReadsAndWrites.READ_FORMAT.call(relation)), commonFolder(roots));
    if (roots.size() <= MAX_PATHS) {
      JsonArray paths = new JsonArray();
      roots.forEach(root -> paths.add(root.toString()));
      place.put("paths", paths);
      place.put("options", toJson(ReadsAndWrites.READ_OPTIONS.call(relation)));
      place.put("schema", ddl(ReadsAndWrites.READ_SCHEMA.call(relation), null));
    }
    return place;
  }

  private static String commonFolder(List<Object> paths) {
    String common = paths.get(0).toString();
    for (Object path : paths) {
      while (!(path + "/").startsWith(common + "/") && common.contains("/")) {
        common = common.substring(0, common.lastIndexOf('/'));
      }
    }
    return common;
  }

  private static JsonObject ofWrite(Object command) {
    if (ReadsAndWrites.HIVE_WRITE.isInstance(command)) {
      return ofHiveTable(true, ReadsAndWrites.WRITTEN_HIVE_TABLE.call(command));
    }
    if (!ReadsAndWrites.FILE_WRITE.isInstance(command)) {
      return null;
    }
    Object query = ReadsAndWrites.WRITTEN_QUERY.call(command);
    if (ReadsAndWrites.WRITE_FILES.isInstance(query)) {
      query = list(DatasetSchemas.CHILDREN.call(query)).get(0);
    }
    JsonObject place =
        of(
            true,
            formatOf(ReadsAndWrites.WRITE_FORMAT.call(command)),
            ReadsAndWrites.OUTPUT_PATH.call(command));
    place.put("options", toJson(ReadsAndWrites.WRITE_OPTIONS.call(command)));
    place.put(
        "schema",
        ddl(DatasetSchemas.SCHEMA.call(query), list(ReadsAndWrites.WRITTEN_NAMES.call(command))));
    return place;
  }

  private static JsonObject ofHiveTable(boolean isOutput, Object table) {
    Object storage = ReadsAndWrites.STORAGE.call(table);
    Object location = ReadsAndWrites.LOCATION.call(table);
    // As a Hadoop path, which is not percent-encoded.
    JsonObject place =
        of(
            isOutput,
            "hive",
            call(location, "getScheme") + ":" + call(location, "getSchemeSpecificPart"));
    place.put("table", ReadsAndWrites.IDENTIFIER.call(table).toString());
    place.put("serde", String.valueOf(orNull(ReadsAndWrites.SERDE.call(storage))));
    place.put("options", toJson(ReadsAndWrites.SERDE_OPTIONS.call(storage)));
    place.put("schema", ddl(ReadsAndWrites.TABLE_SCHEMA.call(table), null));
    return place;
  }

  private static JsonObject ofTable(boolean isOutput, Object table) {
    Map<?, ?> properties = (Map<?, ?>) ReadsAndWrites.TABLE_PROPERTIES.call(table);
    Object name = ReadsAndWrites.TABLE_NAME.call(table);
    Object provider = properties.get("provider");
    Object location = properties.get("location");
    JsonObject place =
        of(
            isOutput,
            provider == null ? formatOf(table) : provider.toString(),
            location == null ? name : absolute(location.toString()));
    place.put("table", name);
    return place;
  }

  /** Iceberg keeps a table's location as it was given, which may be relative. */
  private static String absolute(String location) {
    boolean hasScheme = location.matches("(?s)[\\w+.-]{2,}:.*");
    return hasScheme ? location : "file:" + new File(location).toURI().normalize().getPath();
  }

  private static JsonObject ofRelation(Object relation) {
    if (!ReadsAndWrites.JDBC.isInstance(relation)) {
      return of(false, formatOf(relation), relation.getClass().getName());
    }
    Object options = ReadsAndWrites.JDBC_OPTIONS.call(relation);
    return of(
        false,
        "jdbc",
        ReadsAndWrites.JDBC_URL.call(options) + " " + ReadsAndWrites.JDBC_TABLE.call(options));
  }

  /** Delta's file format extends Parquet's, and has its name. */
  private static String formatOf(Object source) {
    String className = source.getClass().getName().replaceFirst(".*\\.", "");
    if (className.startsWith("Delta")) {
      return "delta";
    }
    String name =
        ReadsAndWrites.NAMED_FORMAT.isInstance(source)
            ? (String) ReadsAndWrites.FORMAT_NAME.call(source)
            : className.replaceFirst("(Table|Relation)?\\$?$", "");
    return name.toLowerCase(Locale.ROOT);
  }

  /** The names, if given, take the place of the schema's own. */
  private static String ddl(Object schema, List<Object> names) {
    StringJoiner text = new StringJoiner(", ");
    Object[] fields = (Object[]) DatasetSchemas.FIELDS.call(schema);
    for (int i = 0; i < fields.length; i++) {
      String name = (String) (names == null ? DatasetSchemas.NAME.call(fields[i]) : names.get(i));
      text.add(
          "`"
              + name.replace("`", "``")
              + "` "
              + ReadsAndWrites.TYPE_AS_SQL.call(DatasetSchemas.TYPE.call(fields[i])));
    }
    return text.toString();
  }

  private static JsonObject toJson(Object scalaMap) {
    JsonObject object = new JsonObject();
    list(scalaMap)
        .forEach(
            pair -> object.put((String) Scala.first(pair), String.valueOf(Scala.second(pair))));
    return object;
  }

  private static void addMetric(JsonObject place, String key, Object metrics, String name) {
    Object metric = orNull(call(metrics, "get", name));
    if (metric != null) {
      place.put(key, Math.max(0, (Long) ReadsAndWrites.METRIC_VALUE.call(metric)));
    }
  }
}
