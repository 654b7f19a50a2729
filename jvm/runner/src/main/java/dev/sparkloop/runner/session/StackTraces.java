package dev.sparkloop.runner.session;

import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;

/** Keeps the session's own frames out of what a job's failure prints. */
final class StackTraces {
  private StackTraces() {}

  static void removeCallerFrames(Throwable thrown) {
    Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Throwable link = thrown; link != null && seen.add(link); link = link.getCause()) {
      StackTraceElement[] stack = link.getStackTrace();
      for (int depth = stack.length; depth > 0; depth--) {
        if (stack[depth - 1].getClassName().startsWith("org.apache.spark.deploy.SparkSubmit")) {
          link.setStackTrace(Arrays.copyOf(stack, depth));
          break;
        }
      }
    }
  }
}
