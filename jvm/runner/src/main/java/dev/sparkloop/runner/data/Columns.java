package dev.sparkloop.runner.data;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.internals.DatasetSchemas;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The distinct columns of a run. A schema is a list of ranges of them, so that a long chain of
 * steps on a wide table takes little room.
 */
final class Columns {
  private static final int MAX_COLUMNS = 20_000;
  private static final int MAX_RANGE_ENDS = 200;

  private final Map<Object, Integer> indexes = new HashMap<>();
  final JsonArray described = new JsonArray();

  /** Gives the start and the end of each range, or null if the run has too many columns. */
  List<Integer> rangesOf(Object schema) {
    List<Integer> ends = new ArrayList<>();
    for (Object field : fieldsOf(schema)) {
      Integer index = indexes.get(field);
      if (index == null) {
        if (described.size() == MAX_COLUMNS) {
          return null;
        }
        index = described.size();
        indexes.put(field, index);
        described.add(describe(field, true));
      }
      if (!ends.isEmpty() && ends.get(ends.size() - 1).equals(index)) {
        ends.set(ends.size() - 1, index + 1);
      } else {
        ends.add(index);
        ends.add(index + 1);
      }
    }
    return ends.size() > MAX_RANGE_ENDS ? inOneRange(schema) : ends;
  }

  /** Lists the columns again in their new order, which later steps then share. */
  private List<Integer> inOneRange(Object schema) {
    Object[] fields = fieldsOf(schema);
    if (described.size() + fields.length > MAX_COLUMNS) {
      return null;
    }
    List<Integer> ends = new ArrayList<>();
    ends.add(described.size());
    for (Object field : fields) {
      described.add(described.get(indexes.put(field, described.size())));
    }
    ends.add(described.size());
    return ends;
  }

  static JsonArray describeAll(Object schema, boolean withFields) {
    JsonArray columns = new JsonArray();
    for (Object field : fieldsOf(schema)) {
      columns.add(describe(field, withFields));
    }
    return columns;
  }

  static Object[] fieldsOf(Object schema) {
    return (Object[]) DatasetSchemas.FIELDS.call(schema);
  }

  private static JsonObject describe(Object field, boolean withFields) {
    Object type = DatasetSchemas.TYPE.call(field);
    JsonObject column = new JsonObject();
    column.put("name", DatasetSchemas.NAME.call(field));
    column.put("type", DatasetSchemas.TYPE_NAME.call(type));
    column.put("nullable", DatasetSchemas.IS_NULLABLE.call(field));
    // A dot also reaches into the structs of an array.
    Object inner =
        DatasetSchemas.ARRAY.isInstance(type) ? DatasetSchemas.ELEMENT_TYPE.call(type) : type;
    if (withFields && DatasetSchemas.STRUCT.isInstance(inner)) {
      column.put("fields", describeAll(inner, true));
    }
    return column;
  }
}
