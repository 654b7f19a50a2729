package dev.sparkloop.common;

import java.util.Arrays;
import java.util.regex.Pattern;

/** Tells from a driver thread's stack whether stopping it now could leave data half written. */
public final class WriteCheck {
  private WriteCheck() {}

  /** foreach and foreachPartition count, since writing is nearly all that they are used for. */
  private static final Pattern WRITE =
      Pattern.compile(
          "org\\.apache\\.spark\\..*("
              + "DataFrameWriter.*|MergeIntoWriter.*|SparkHadoopWriter.*|FileFormatWriter.*"
              + "|MLWriter.*|DataWritingCommandExec.*|ExecutedCommandExec.*|V2CommandExec.*"
              + "|(RDD|RDDFunctions|Dataset)#(saveAs.*|foreach|foreachPartition))");

  /** A streaming query is made to be stopped at any point: its checkpoint repeats the batch. */
  private static final Pattern RESTARTABLE =
      Pattern.compile("org\\.apache\\.spark\\..*(StreamExecution|Executor\\$TaskRunner)#.*");

  public static boolean isWriting(StackTraceElement[] stack) {
    return has(stack, WRITE) && !has(stack, RESTARTABLE);
  }

  private static boolean has(StackTraceElement[] stack, Pattern method) {
    return Arrays.stream(stack)
        .anyMatch(
            frame -> method.matcher(frame.getClassName() + "#" + frame.getMethodName()).matches());
  }
}
