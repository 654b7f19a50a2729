package dev.sparkloop.common.internals;

import dev.sparkloop.common.reflect.Feature;
import dev.sparkloop.common.reflect.Hook;
import dev.sparkloop.common.reflect.SparkClass;
import dev.sparkloop.common.reflect.SparkMethod;

/** Reads rows for a preview, a comparison or the catalog, after a run has ended. */
public final class DataQueries {
  public static final Feature FEATURE =
      new Feature("Previewing data", "Print the rows in the job instead.")
          .since("3.0")
          .needs(SqlResults.FEATURE, DatasetSchemas.FEATURE);

  private static final String SQL = "org.apache.spark.sql.";

  private static final SparkClass SESSION = FEATURE.type(SqlSessions.SESSION);
  public static final SparkMethod NEW_SESSION = SESSION.method("newSession()");
  public static final SparkMethod READ = SESSION.method("read()");
  public static final SparkMethod TABLE = SESSION.method("table(String)");
  public static final SparkMethod CATALOG = SESSION.method("catalog()");
  public static final SparkMethod DROP_VIEW =
      FEATURE.type(SQL + "catalog.Catalog").method("dropTempView(String)");
  public static final SparkMethod SET_DEFAULT =
      FEATURE.type(SqlSessions.SESSION_OBJECT).method("setDefaultSession(_)");

  private static final SparkClass READER = FEATURE.type(SQL + "DataFrameReader");
  public static final SparkMethod FORMAT = READER.method("format(String)");
  public static final SparkMethod OPTIONS = READER.method("options(java.util.Map)");
  public static final SparkMethod SCHEMA = READER.method("schema(String)");
  public static final SparkMethod LOAD_ONE = READER.method("load(String)");
  public static final SparkMethod LOAD_ALL = READER.method("load(String[])");

  private static final SparkClass DATASET = FEATURE.type(SQL + "Dataset");
  public static final SparkMethod IS_STREAMING = DATASET.method("isStreaming(): boolean");
  public static final SparkMethod AS_ROWS = DATASET.method("toDF()");

  public static final SparkClass ROW = FEATURE.type(SQL + "Row");
  public static final SparkMethod ROW_SCHEMA = ROW.method("schema(): StructType");
  public static final SparkMethod ROW_SIZE = ROW.method("length(): int");

  /**
   * Timestamp.toInstant would be days off for old dates, which Spark has moved between calendars.
   */
  public static final SparkMethod TO_MICROSECONDS =
      FEATURE.type(SQL + "catalyst.util.DateTimeUtils$").method("fromJavaTimestamp(Timestamp)");

  /** Iceberg names its files by absolute paths, so its kept copies are found through this. */
  public static final Hook TO_LOCAL_FILE =
      FEATURE.type("org.apache.hadoop.fs.RawLocalFileSystem").hook("pathToFile(Path): File");

  private DataQueries() {}
}
