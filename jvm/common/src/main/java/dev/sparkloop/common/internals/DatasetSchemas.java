package dev.sparkloop.common.internals;

import dev.sparkloop.common.reflect.Feature;
import dev.sparkloop.common.reflect.SparkClass;
import dev.sparkloop.common.reflect.SparkField;
import dev.sparkloop.common.reflect.SparkMethod;

/**
 * Reads a Dataset's schema from its analyzed plan. Dataset.schema would make its SparkSession the
 * thread's active one, and a mock would count the call.
 */
public final class DatasetSchemas {
  public static final Feature FEATURE =
      new Feature("Noting the columns of Datasets", "Lines show no columns and have no preview.");

  private static final String SQL = "org.apache.spark.sql.";

  public static final SparkClass DATASET = FEATURE.type(SQL + "classic.Dataset", SQL + "Dataset");
  public static final SparkField QUERY = DATASET.field("queryExecution: QueryExecution");

  private static final SparkClass QUERY_EXECUTION = FEATURE.type(SQL + "execution.QueryExecution");
  public static final SparkMethod ANALYZED = QUERY_EXECUTION.method("analyzed(): LogicalPlan");

  /** A Dataset that refers to an outer query cannot be analyzed by itself. */
  public static final SparkMethod IS_ANALYZED_LATER =
      QUERY_EXECUTION.method("isLazyAnalysis(): boolean").since("4.0");

  private static final SparkClass PLAN = FEATURE.type(SQL + "catalyst.plans.logical.LogicalPlan");
  public static final SparkMethod SCHEMA = PLAN.method("schema(): StructType");
  public static final SparkMethod CHILDREN = PLAN.method("children(): Seq");

  public static final SparkClass STRUCT = FEATURE.type(SQL + "types.StructType");
  public static final SparkMethod FIELDS = STRUCT.method("fields(): StructField[]");
  public static final SparkMethod FIELD_NAMES = STRUCT.method("fieldNames(): String[]");
  public static final SparkClass ARRAY = FEATURE.type(SQL + "types.ArrayType");
  public static final SparkMethod ELEMENT_TYPE = ARRAY.method("elementType(): DataType");

  private static final SparkClass FIELD = FEATURE.type(SQL + "types.StructField");
  public static final SparkMethod NAME = FIELD.method("name(): String");
  public static final SparkMethod TYPE = FIELD.method("dataType(): DataType");
  public static final SparkMethod IS_NULLABLE = FIELD.method("nullable(): boolean");

  /** Unlike simpleString, this does not abridge a wide struct. */
  public static final SparkMethod TYPE_NAME =
      FEATURE.type(SQL + "types.DataType").method("catalogString(): String");

  private DatasetSchemas() {}
}
