package dev.sparkloop.runner.data;

import static dev.sparkloop.common.Reflect.call;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import com.grack.nanojson.JsonWriter;
import dev.sparkloop.common.internals.DataQueries;
import dev.sparkloop.common.internals.SqlResults;
import dev.sparkloop.common.internals.SqlSessions;
import dev.sparkloop.runner.agent.Hooks;
import java.io.File;
import java.net.URI;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Reads rows for the service: those of each source or, if it sends SQL, those of each statement.
 * The statements see the sources as the views sparkloop_0 and so on, with the columns c0 and so on.
 */
public final class DataQuery {
  private static final int MAX_CHARACTERS = 8 << 20;

  /** Pairs of a folder and its kept copy, in which a file that has gone is looked for. */
  private static volatile JsonArray copies;

  private final JsonObject request;
  private final Steps steps;

  /** A reason that the service has words for. */
  public static final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Refusal(String reason) {
      super(reason);
    }
  }

  public DataQuery(JsonObject request, Steps steps) {
    this.request = request;
    this.steps = steps;
  }

  public static void addTo(Hooks hooks) {
    // Asking whether the feature is on reads class files, which no run should wait for.
    if (DataQueries.TO_LOCAL_FILE.isExpected()) {
      hooks.intercept(
          DataQueries.TO_LOCAL_FILE.className(),
          "pathToFile(",
          call -> copies == null ? null : findCopy(call[1]));
    }
  }

  /** The SparkSession of the Dataset that is asked for, or null if none is. */
  public Object sessionOfDataset() {
    JsonArray sources = request.getArray("sources");
    return !sources.isEmpty() && sources.getObject(0).has("site")
        ? SqlResults.SESSION_OF.call(noted(sources.getObject(0)))
        : null;
  }

  public JsonArray tables(Object sessionOfRun) {
    Object session = withSettings(sessionOfRun);
    DataQueries.SET_DEFAULT.callStatic(sessionOfRun);
    SqlResults.SET_CALL_SITE.call(SqlSessions.SPARK_CONTEXT.call(session), "Sparkloop's preview");
    copies = request.getArray("copies");
    try {
      List<Object> datasets = new ArrayList<>();
      request
          .getArray("sources")
          .forEach(source -> datasets.add(open((JsonObject) source, session)));
      JsonArray tables = new JsonArray();
      if (request.has("sql")) {
        runSql(session, datasets, tables);
      } else {
        datasets.forEach(dataset -> tables.add(read(dataset, session)));
      }
      return tables;
    } finally {
      copies = null;
    }
  }

  private Object withSettings(Object sessionOfRun) {
    if (!request.has("settings")) {
      return sessionOfRun;
    }
    Object session = DataQueries.NEW_SESSION.call(sessionOfRun);
    Object conf = SqlSessions.CONF.call(session);
    request
        .getObject("settings")
        .forEach((key, value) -> SqlSessions.CONF_SET.call(conf, key, value));
    return session;
  }

  private void runSql(Object session, List<Object> datasets, JsonArray tables) {
    try {
      for (int i = 0; i < datasets.size(); i++) {
        int width = ((String[]) SqlResults.COLUMNS.call(datasets.get(i))).length;
        String[] names = IntStream.range(0, width).mapToObj(n -> "c" + n).toArray(String[]::new);
        SqlResults.CREATE_VIEW.call(
            SqlResults.RENAME.call(datasets.get(i), (Object) names), "sparkloop_" + i);
      }
      request
          .getArray("sql")
          .forEach(sql -> tables.add(read(SqlSessions.SQL.call(session, sql), session)));
    } finally {
      for (int i = 0; i < datasets.size(); i++) {
        DataQueries.DROP_VIEW.call(DataQueries.CATALOG.call(session), "sparkloop_" + i);
      }
    }
  }

  private Object open(JsonObject source, Object session) {
    if (source.has("site")) {
      return noted(source);
    }
    if (source.has("table")) {
      return DataQueries.TABLE.call(session, source.getString("table"));
    }
    Object reader = DataQueries.READ.call(session);
    DataQueries.FORMAT.call(reader, source.getString("format"));
    DataQueries.OPTIONS.call(reader, source.getObject("options", new JsonObject()));
    if (source.has("schema")) {
      DataQueries.SCHEMA.call(reader, source.getString("schema"));
    }
    String[] paths = source.getArray("paths").toArray(new String[0]);
    // Table formats take only the first form.
    return paths.length == 1
        ? DataQueries.LOAD_ONE.call(reader, paths[0])
        : DataQueries.LOAD_ALL.call(reader, (Object) paths);
  }

  private Object noted(JsonObject source) {
    if (steps == null || !steps.id.equals(source.getString("notes"))) {
      throw new Refusal("gone");
    }
    Object dataset = steps.find(source.getString("site"), source.getBoolean("isOutput"));
    if (dataset == null) {
      throw new Refusal("collected");
    }
    if ((Boolean) DataQueries.IS_STREAMING.call(dataset)) {
      throw new Refusal("stream");
    }
    return dataset;
  }

  /** The Dataset of a command holds the command's result, so nothing is written again. */
  private JsonObject read(Object dataset, Object session) {
    int limit = request.getInt("limit");
    List<?> taken =
        limit == 0
            ? new ArrayList<>()
            : (List<?>) SqlResults.TAKE.call(DataQueries.AS_ROWS.call(dataset), limit + 1);
    String zone =
        (String) call(SqlSessions.CONF.call(session), "get", "spark.sql.session.timeZone");
    Cells cells = new Cells(ZoneId.of(zone, ZoneId.SHORT_IDS));
    JsonArray rows = new JsonArray();
    long characters = 0;
    for (Object row : taken.subList(0, Math.min(limit, taken.size()))) {
      JsonArray values = cells.ofRow(row);
      characters += JsonWriter.string(values).length();
      if (characters > MAX_CHARACTERS) {
        break;
      }
      rows.add(values);
    }
    if (rows.isEmpty() && !taken.isEmpty()) {
      throw new Refusal("large");
    }
    JsonObject table = new JsonObject();
    table.put("columns", Columns.describeAll(SqlResults.SCHEMA.call(dataset), false));
    table.put("rows", rows);
    table.put("isCut", rows.size() < taken.size());
    return table;
  }

  private static File findCopy(Object hadoopPath) {
    Path wanted =
        new File(((URI) call(hadoopPath, "toUri")).getPath())
            .getAbsoluteFile()
            .toPath()
            .normalize();
    for (Object pair : copies) {
      Path folder = Paths.get(((JsonArray) pair).getString(0));
      if (wanted.startsWith(folder) && !wanted.toFile().exists()) {
        File copy =
            Paths.get(((JsonArray) pair).getString(1)).resolve(folder.relativize(wanted)).toFile();
        if (copy.exists()) {
          return copy;
        }
      }
    }
    return null;
  }
}
