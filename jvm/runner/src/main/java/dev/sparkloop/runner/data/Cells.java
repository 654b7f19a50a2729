package dev.sparkloop.runner.data;

import static dev.sparkloop.common.Reflect.list;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import com.grack.nanojson.JsonWriter;
import dev.sparkloop.common.Reflect;
import dev.sparkloop.common.Scala;
import dev.sparkloop.common.internals.DataQueries;
import dev.sparkloop.common.internals.DatasetSchemas;
import dev.sparkloop.common.internals.SqlResults;
import java.math.BigDecimal;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;

/** Turns Spark's values into JSON with nothing lost. What a double cannot hold becomes a string. */
final class Cells {
  private static final long MAX_SAFE_INTEGER = (1L << 53) - 1;

  private final ZoneId zone;
  private final Class<?> scalaMap = Reflect.type("scala.collection.Map");
  private final Class<?> scalaSeq = Reflect.type("scala.collection.Seq");

  Cells(ZoneId zone) {
    this.zone = zone;
  }

  JsonArray ofRow(Object row) {
    JsonArray cells = new JsonArray();
    int size = (Integer) DataQueries.ROW_SIZE.call(row);
    for (int i = 0; i < size; i++) {
      cells.add(of(SqlResults.CELL.call(row, i)));
    }
    return cells;
  }

  private Object of(Object value) {
    if (value == null || value instanceof Boolean || value instanceof String) {
      return value;
    } else if (value instanceof Number) {
      return ofNumber((Number) value);
    } else if (value instanceof byte[]) {
      return hex((byte[]) value);
    } else if (value instanceof Timestamp) {
      long microseconds = (Long) DataQueries.TO_MICROSECONDS.callStatic(value);
      return of(
          Instant.EPOCH
              .plus(Math.floorDiv(microseconds, 1_000_000L), ChronoUnit.SECONDS)
              .plus(Math.floorMod(microseconds, 1_000_000L), ChronoUnit.MICROS));
    } else if (value instanceof Instant) {
      // Without its offset, an hour of each autumn would be ambiguous.
      ZonedDateTime time = ((Instant) value).atZone(zone);
      return of(time.toLocalDateTime()) + time.getOffset().getId();
    } else if (value instanceof LocalDateTime) {
      return DateTimeFormatter.ISO_LOCAL_DATE_TIME.format((LocalDateTime) value).replace('T', ' ');
    } else if (scalaSeq.isInstance(value)) {
      JsonArray elements = new JsonArray();
      list(value).forEach(element -> elements.add(of(element)));
      return elements;
    } else if (scalaMap.isInstance(value)) {
      JsonObject entries = new JsonObject();
      list(value).forEach(entry -> put(entries, of(Scala.first(entry)), of(Scala.second(entry))));
      return entries;
    }
    return DataQueries.ROW.isInstance(value) ? ofStruct(value) : value.toString();
  }

  private JsonObject ofStruct(Object row) {
    String[] names = (String[]) DatasetSchemas.FIELD_NAMES.call(DataQueries.ROW_SCHEMA.call(row));
    JsonArray values = ofRow(row);
    JsonObject struct = new JsonObject();
    for (int i = 0; i < names.length; i++) {
      put(struct, names[i], values.get(i));
    }
    return struct;
  }

  /** A struct may have two fields of one name. */
  private static void put(JsonObject object, Object key, Object value) {
    String name = key instanceof String ? (String) key : JsonWriter.string(key);
    String free = name;
    for (int count = 2; object.containsKey(free); count++) {
      free = name + " (" + count + ")";
    }
    object.put(free, value);
  }

  private static Object ofNumber(Number number) {
    if (number instanceof BigDecimal) {
      return ((BigDecimal) number).toPlainString();
    }
    double value = number.doubleValue();
    boolean fits =
        number instanceof Long
            ? Math.abs(value) <= MAX_SAFE_INTEGER
            : Double.isFinite(value) && !Double.valueOf(value).equals(-0.0);
    return fits ? number : number.toString();
  }

  private static String hex(byte[] bytes) {
    StringBuilder text = new StringBuilder();
    for (byte one : bytes) {
      text.append("0123456789ABCDEF".charAt((one >> 4) & 15))
          .append("0123456789ABCDEF".charAt(one & 15));
    }
    return text.toString();
  }
}
