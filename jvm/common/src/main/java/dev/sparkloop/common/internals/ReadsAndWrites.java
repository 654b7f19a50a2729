package dev.sparkloop.common.internals;

import dev.sparkloop.common.reflect.Feature;
import dev.sparkloop.common.reflect.Hook;
import dev.sparkloop.common.reflect.SparkClass;
import dev.sparkloop.common.reflect.SparkMethod;

/** The nodes of a physical plan that read or write, and the files that mark a finished write. */
public final class ReadsAndWrites {
  public static final Feature FEATURE =
      new Feature("Listing what a run read and wrote", "Its outputs cannot be compared.")
          .since("3.2")
          .needs(DatasetSchemas.FEATURE);

  private static final String SQL = "org.apache.spark.sql.";
  private static final String EXECUTION = SQL + "execution.";
  private static final String SOURCES = EXECUTION + "datasources.";

  public static final SparkClass QUERY_END = FEATURE.type(Profiling.QUERY_END);
  public static final SparkMethod QUERY = QUERY_END.method("qe(): QueryExecution");
  public static final SparkMethod FAILURE = QUERY_END.method("executionFailure(): Option");
  public static final SparkMethod PHYSICAL_PLAN =
      FEATURE.type(EXECUTION + "QueryExecution").method("executedPlan(): SparkPlan");

  private static final SparkClass NODE = FEATURE.type(EXECUTION + "SparkPlan");
  public static final SparkMethod CHILDREN = NODE.method("children(): Seq");
  public static final SparkMethod SUBQUERIES = NODE.method("subqueries(): Seq");
  public static final SparkMethod METRICS = NODE.method("metrics(): Map");
  public static final SparkMethod METRIC_VALUE =
      FEATURE.type(EXECUTION + "metric.SQLMetric").method("value(): long");

  public static final SparkClass ADAPTIVE =
      FEATURE.type(EXECUTION + "adaptive.AdaptiveSparkPlanExec");
  public static final SparkMethod FINAL_PLAN = ADAPTIVE.method("executedPlan(): SparkPlan");
  public static final SparkClass STAGE = FEATURE.type(EXECUTION + "adaptive.QueryStageExec");
  public static final SparkMethod STAGE_PLAN = STAGE.method("plan(): SparkPlan");
  public static final SparkClass CACHE_SCAN =
      FEATURE.type(EXECUTION + "columnar.InMemoryTableScanExec");
  public static final SparkMethod CACHE = CACHE_SCAN.method("relation(): InMemoryRelation");
  public static final SparkMethod CACHED_PLAN =
      FEATURE.type(EXECUTION + "columnar.InMemoryRelation").method("cachedPlan(): SparkPlan");

  public static final SparkClass FILE_SCAN = FEATURE.type(EXECUTION + "FileSourceScanExec");
  public static final SparkMethod FILES = FILE_SCAN.method("relation(): HadoopFsRelation");
  private static final SparkClass FILE_RELATION = FEATURE.type(SOURCES + "HadoopFsRelation");
  public static final SparkMethod FILE_INDEX = FILE_RELATION.method("location(): FileIndex");
  public static final SparkMethod READ_FORMAT = FILE_RELATION.method("fileFormat(): FileFormat");
  public static final SparkMethod READ_OPTIONS = FILE_RELATION.method("options(): Map");
  public static final SparkMethod READ_SCHEMA = FILE_RELATION.method("schema(): StructType");
  public static final SparkMethod ROOT_PATHS =
      FEATURE.type(SOURCES + "FileIndex").method("rootPaths(): Seq");

  public static final SparkClass ROW_SCAN = FEATURE.type(EXECUTION + "RowDataSourceScanExec");
  public static final SparkMethod RELATION = ROW_SCAN.method("relation(): BaseRelation");
  public static final SparkClass JDBC = FEATURE.type(SOURCES + "jdbc.JDBCRelation");
  public static final SparkMethod JDBC_OPTIONS = JDBC.method("jdbcOptions(): JDBCOptions");
  private static final SparkClass JDBC_SETTINGS = FEATURE.type(SOURCES + "jdbc.JDBCOptions");
  public static final SparkMethod JDBC_URL = JDBC_SETTINGS.method("url(): String");
  public static final SparkMethod JDBC_TABLE = JDBC_SETTINGS.method("tableOrQuery(): String");

  public static final SparkClass TABLE_SCAN = FEATURE.type(SOURCES + "v2.BatchScanExec");
  public static final SparkMethod SCANNED_TABLE = TABLE_SCAN.method("table(): Table").since("3.4");
  private static final SparkClass TABLE = FEATURE.type(SQL + "connector.catalog.Table");
  public static final SparkMethod TABLE_NAME = TABLE.method("name(): String");
  public static final SparkMethod TABLE_PROPERTIES = TABLE.method("properties(): Map");

  public static final SparkClass HIVE_SCAN = FEATURE.type(SQL + "hive.execution.HiveTableScanExec");
  public static final SparkMethod HIVE_RELATION = HIVE_SCAN.method("relation(): HiveTableRelation");
  public static final SparkMethod HIVE_TABLE =
      FEATURE.type(SQL + "catalyst.catalog.HiveTableRelation").method("tableMeta(): CatalogTable");
  private static final SparkClass CATALOG_TABLE =
      FEATURE.type(SQL + "catalyst.catalog.CatalogTable");
  public static final SparkMethod IDENTIFIER =
      CATALOG_TABLE.method("identifier(): TableIdentifier");
  public static final SparkMethod LOCATION = CATALOG_TABLE.method("location(): URI");
  public static final SparkMethod TABLE_SCHEMA = CATALOG_TABLE.method("schema(): StructType");
  public static final SparkMethod STORAGE = CATALOG_TABLE.method("storage(): CatalogStorageFormat");
  private static final SparkClass STORAGE_FORMAT =
      FEATURE.type(SQL + "catalyst.catalog.CatalogStorageFormat");
  public static final SparkMethod SERDE = STORAGE_FORMAT.method("serde(): Option");
  public static final SparkMethod SERDE_OPTIONS = STORAGE_FORMAT.method("properties(): Map");

  public static final SparkClass WRITE = FEATURE.type(EXECUTION + "command.DataWritingCommandExec");
  public static final SparkMethod WRITE_COMMAND = WRITE.method("cmd(): DataWritingCommand");
  public static final SparkClass FILE_WRITE =
      FEATURE.type(SOURCES + "InsertIntoHadoopFsRelationCommand");
  public static final SparkMethod OUTPUT_PATH = FILE_WRITE.method("outputPath(): Path");
  public static final SparkMethod WRITE_FORMAT = FILE_WRITE.method("fileFormat(): FileFormat");
  public static final SparkMethod WRITE_OPTIONS = FILE_WRITE.method("options(): Map");
  public static final SparkMethod WRITTEN_QUERY = FILE_WRITE.method("query(): LogicalPlan");
  public static final SparkMethod WRITTEN_NAMES = FILE_WRITE.method("outputColumnNames(): Seq");

  /** From Spark 3.4 the optimizer puts this node, which has no columns, above the written query. */
  public static final SparkClass WRITE_FILES = FEATURE.type(SOURCES + "WriteFiles").since("3.4");

  public static final SparkClass HIVE_WRITE =
      FEATURE.type(SQL + "hive.execution.InsertIntoHiveTable");
  public static final SparkMethod WRITTEN_HIVE_TABLE = HIVE_WRITE.method("table(): CatalogTable");

  public static final SparkClass SAVE = FEATURE.type(SOURCES + "SaveIntoDataSourceCommand");
  public static final SparkMethod SAVE_PROVIDER = SAVE.method("dataSource()");
  public static final SparkMethod SAVE_OPTIONS = SAVE.method("options(): Map");

  public static final SparkClass TABLE_WRITE =
      FEATURE.type(SQL + "catalyst.plans.logical.V2WriteCommand");
  public static final SparkMethod WRITTEN_RELATION = TABLE_WRITE.method("table()");
  public static final SparkClass TABLE_RELATION = FEATURE.type(SOURCES + "v2.DataSourceV2Relation");
  public static final SparkMethod RELATION_TABLE = TABLE_RELATION.method("table(): Table");

  public static final SparkClass NAMED_FORMAT = FEATURE.type(SQL + "sources.DataSourceRegister");
  public static final SparkMethod FORMAT_NAME = NAMED_FORMAT.method("shortName(): String");
  public static final SparkMethod TYPE_AS_SQL =
      FEATURE.type(SQL + "types.DataType").method("sql(): String");

  /** Delta Lake and Iceberg write through many commands of their own, and commit through these. */
  public static final Hook CREATE_FILE =
      FEATURE.type("org.apache.hadoop.fs.FileSystem").hook("create(Path, boolean)");

  public static final Hook CREATE_FILE_IN_CONTEXT =
      FEATURE.type("org.apache.hadoop.fs.FileContext").hook("create(Path, EnumSet, _)");

  private ReadsAndWrites() {}
}
