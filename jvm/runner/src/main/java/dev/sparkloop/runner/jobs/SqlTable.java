package dev.sparkloop.runner.jobs;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.follow;
import static dev.sparkloop.common.Reflect.list;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import java.util.List;

/** The first rows of a result as text. The query runs once, for both the output and the editor. */
public final class SqlTable {
  private final Object result;
  private final Object asText;
  private final int limit;

  /** One more than the limit, where there are that many. */
  private final List<?> rows;

  public SqlTable(Object result, int limit) {
    this.result = result;
    this.limit = limit;
    String[] names = (String[]) call(result, "columns");
    String[] numbered = new String[names.length];
    String[] casts = new String[names.length];
    List<Object> fields = fields();
    for (int i = 0; i < names.length; i++) {
      // Two columns may have the same name.
      numbered[i] = "c" + i;
      casts[i] = typeOf(fields.get(i)).equals("binary") ? "hex(c" + i + ")" : "string(c" + i + ")";
    }
    Object cast = call(call(result, "toDF", (Object) numbered), "selectExpr", (Object) casts);
    asText = call(cast, "toDF", (Object) names);
    rows = (List<?>) call(asText, "takeAsList", limit + 1);
  }

  /** A command has none, and prints nothing. */
  public static boolean hasColumns(Object result) {
    return ((String[]) call(result, "columns")).length > 0;
  }

  public void show() {
    Object session = call(result, "sparkSession");
    call(call(session, "createDataFrame", rows, call(asText, "schema")), "show", limit, false);
  }

  JsonObject describe() {
    JsonArray columns = new JsonArray();
    for (Object field : fields()) {
      columns.add(
          JsonObject.builder()
              .value("name", call(field, "name"))
              .value("type", typeOf(field))
              .done());
    }
    JsonArray cells = new JsonArray();
    for (Object row : rows.subList(0, Math.min(limit, rows.size()))) {
      JsonArray values = new JsonArray();
      for (int i = 0; i < columns.size(); i++) {
        values.add(call(row, "get", i));
      }
      cells.add(values);
    }
    JsonObject table = new JsonObject();
    table.put("columns", columns);
    table.put("rows", cells);
    table.put("isCut", rows.size() > limit);
    return table;
  }

  private List<Object> fields() {
    return list(follow(result, "schema", "fields"));
  }

  private static String typeOf(Object field) {
    return (String) follow(field, "dataType", "simpleString");
  }
}
