package dev.sparkloop.common.internals;

import dev.sparkloop.common.reflect.Feature;
import dev.sparkloop.common.reflect.Hook;
import dev.sparkloop.common.reflect.SparkClass;
import dev.sparkloop.common.reflect.SparkField;

/**
 * Parses Hadoop's core-default.xml and the like once in a JVM. Spark has had a Hadoop with this
 * parser since 3.2.
 */
public final class HadoopParsing {
  public static final Feature FEATURE =
      new Feature("The cache of Hadoop's defaults", "Each run takes a little longer.").since("3.2");

  private static final SparkClass PARSER =
      FEATURE.type("org.apache.hadoop.conf.Configuration$Parser");
  public static final Hook PARSE = PARSER.hook("parse(): List");
  public static final SparkField READER = PARSER.field("reader: XMLStreamReader2");
  public static final SparkField DEPRECATIONS = PARSER.field("deprecations");

  private HadoopParsing() {}
}
