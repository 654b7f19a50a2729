package dev.sparkloop.runner.settings;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.get;
import static dev.sparkloop.common.Reflect.list;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.Reflect;
import java.io.File;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/** Reads Spark's own tables of settings. One that this Spark does not have counts as empty. */
final class SparkSettings {
  private static final String SPARK_CONF = "org.apache.spark.SparkConf$";
  private static final String SQL_CONF = "org.apache.spark.sql.internal.SQLConf$";

  private final ClassLoader spark;

  SparkSettings(ClassLoader spark) {
    this.spark = spark;
  }

  /** A setting enters Spark's register when the object that declares it is first used. */
  JsonArray declared(Iterable<String> declarers) {
    // Without these there is nothing to tell, so their failure is the answer.
    module("org.apache.spark.internal.config.package$");
    for (String name : declarers) {
      try {
        module(name);
      } catch (LinkageError | RuntimeException lacksALibrary) {
        if (name.equals(SQL_CONF)) {
          throw lacksALibrary;
        }
      }
    }
    Object register = get(module("org.apache.spark.internal.config.ConfigEntry$"), "knownConfigs");
    List<Object> staticKeys = table(SQL_CONF, "staticConfKeys");
    JsonArray settings = new JsonArray();
    for (Object entry : new TreeMap<Object, Object>((Map<?, ?>) register).values()) {
      settings.add(describe(entry, staticKeys));
    }
    return settings;
  }

  /** Where a key is in several tables, the later row says more. */
  JsonArray retired() {
    JsonArray rows = new JsonArray();
    for (Object pair : table(SPARK_CONF, "deprecatedConfigs")) {
      rows.add(retirement(call(pair, "_2"), "deprecationMessage"));
    }
    for (Object pair : table(SQL_CONF, "deprecatedSQLConfigs")) {
      rows.add(retirement(call(pair, "_2"), "comment"));
    }
    for (Object pair : table(SPARK_CONF, "configsWithAlternatives")) {
      for (Object old : list(call(pair, "_2"))) {
        JsonObject row = retirement(old);
        row.put("successor", call(pair, "_1"));
        row.put("changesUnit", call(old, "translation") != null);
        rows.add(row);
      }
    }
    for (Object pair : table(SQL_CONF, "removedSQLConfigs")) {
      JsonObject row = retirement(call(pair, "_2"), "comment");
      row.put("removedAt", Reflect.follow(pair, "_2", "defaultValue"));
      rows.add(row);
    }
    return rows;
  }

  /** `table` is byteSuffixes or timeSuffixes. */
  List<Object> units(String table) {
    return orElse(
        () ->
            list(
                ((Map<?, ?>) get(type("org.apache.spark.network.util.JavaUtils"), table)).keySet()),
        Collections.emptyList());
  }

  private static JsonObject describe(Object entry, List<Object> staticKeys) {
    JsonObject setting = new JsonObject();
    setting.put("key", call(entry, "key"));
    setting.put("doc", call(entry, "doc"));
    setting.put("since", orElse(() -> call(entry, "version"), ""));
    setting.put(
        "aliases", orElse(() -> list(call(entry, "alternatives")), Collections.emptyList()));
    setting.put("isInternal", !(Boolean) call(entry, "isPublic"));
    setting.put("isStatic", staticKeys.contains(call(entry, "key")));
    setting.put("type", ValueType.of(entry));
    String shown = String.valueOf(call(entry, "defaultValueString"));
    if (!shown.equals("<undefined>") && !shown.equals("null")) {
      setting.put(
          "default", shown.replace(new File("").toURI().toString(), "<working directory>/"));
      setting.put("defaultVaries", entry.getClass().getName().endsWith("WithDefaultFunction"));
    }
    return setting;
  }

  private static JsonObject retirement(Object config) {
    JsonObject row = new JsonObject();
    row.put("key", call(config, "key"));
    row.put("version", call(config, "version"));
    return row;
  }

  private static JsonObject retirement(Object config, String commentField) {
    JsonObject row = retirement(config);
    row.put("comment", call(config, commentField));
    return row;
  }

  private List<Object> table(String owner, String field) {
    return orElse(() -> list(get(module(owner), field)), Collections.emptyList());
  }

  private Object module(String name) {
    return get(type(name), "MODULE$");
  }

  private Class<?> type(String name) {
    try {
      return Class.forName(name, true, spark);
    } catch (ClassNotFoundException e) {
      throw new Reflect.Mismatch(name, e);
    }
  }

  private static <T> T orElse(Supplier<T> read, T absent) {
    try {
      return read.get();
    } catch (Reflect.Mismatch notInThisSpark) {
      return absent;
    }
  }
}
