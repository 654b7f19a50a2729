package dev.sparkloop.runner.jobs;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.follow;
import static dev.sparkloop.common.Reflect.isA;
import static dev.sparkloop.common.Reflect.module;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.grack.nanojson.JsonParser;
import com.grack.nanojson.JsonParserException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Paths;

/** The job that runs SQL. Its argument is a file with a JSON array of statements. */
public final class SqlScript {
  private static final int MAX_ROWS = 1000;

  private SqlScript() {}

  public static void main(String[] args) throws IOException, JsonParserException {
    String statements = new String(Files.readAllBytes(Paths.get(args[0])), UTF_8);
    Object session = follow(module("org.apache.spark.sql.SparkSession"), "builder", "getOrCreate");
    for (Object statement : JsonParser.array().from(statements)) {
      try {
        show(call(session, "sql", statement));
      } catch (Exception e) {
        // A mistake in the SQL needs its message, and none of the stack of Spark's analyzer.
        if (isA(e, "org.apache.spark.sql.AnalysisException")) {
          e.setStackTrace(new StackTraceElement[0]);
        }
        throw e;
      }
    }
  }

  /** A command has no columns, and prints nothing. */
  public static void show(Object result) {
    if (((String[]) call(result, "columns")).length > 0) {
      call(result, "show", MAX_ROWS, false);
    }
  }
}
