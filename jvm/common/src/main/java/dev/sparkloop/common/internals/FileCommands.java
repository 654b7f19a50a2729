package dev.sparkloop.common.internals;

import dev.sparkloop.common.reflect.Feature;
import dev.sparkloop.common.reflect.Hook;
import dev.sparkloop.common.reflect.SparkClass;
import dev.sparkloop.common.reflect.SparkConstructor;
import dev.sparkloop.common.reflect.SparkField;
import dev.sparkloop.common.reflect.SparkMethod;

/**
 * Where Hadoop leaves Java to work on a local file. Without its native library it starts a program,
 * such as chmod, and on Windows that program is winutils.exe. The same from Hadoop 2.6 to 3.4.
 */
public final class FileCommands {
  public static final Feature FEATURE =
      new Feature(
          "Doing Hadoop's file commands in Java",
          "Hadoop starts a program for each, which on Windows is winutils.exe.");

  public static final SparkClass SHELL = FEATURE.type("org.apache.hadoop.util.Shell");
  public static final Hook FIND_WINUTILS = SHELL.hook("getWinUtilsPath(): String");
  public static final SparkField WINUTILS = SHELL.field("WINUTILS: String");
  public static final SparkField EXIT_CODE = SHELL.field("exitCode: int");

  private static final SparkClass COMMAND =
      FEATURE.type("org.apache.hadoop.util.Shell$ShellCommandExecutor");
  public static final Hook EXECUTE = COMMAND.hook("execute()");
  public static final SparkField WORDS = COMMAND.field("command: String[]");
  public static final SparkField OUTPUT = COMMAND.field("output");
  public static final SparkConstructor NEW_FAILURE =
      FEATURE.type("org.apache.hadoop.util.Shell$ExitCodeException").constructor("(int, String)");

  /** Hadoop calls this native method on Windows whether or not it has found hadoop.dll. */
  public static final Hook CHECK_ACCESS =
      FEATURE
          .type("org.apache.hadoop.io.nativeio.NativeIO$Windows")
          .hook("access(String, _): boolean");

  public static final SparkMethod HAS_NATIVE_CODE =
      FEATURE
          .type("org.apache.hadoop.util.NativeCodeLoader")
          .method("isNativeCodeLoaded(): boolean");

  /**
   * An executor never closes the jars that it has fetched, so Windows cannot delete them
   * (SPARK-12216).
   */
  public static final Hook ADD_JAR =
      FEATURE.type("org.apache.spark.util.MutableURLClassLoader").hook("addURL(URL)");

  public static final Hook DELETE =
      FEATURE.type("org.apache.spark.network.util.JavaUtils").hook("deleteRecursively(File)");

  private FileCommands() {}
}
