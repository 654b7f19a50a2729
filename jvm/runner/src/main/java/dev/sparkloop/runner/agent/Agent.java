package dev.sparkloop.runner.agent;

import java.lang.instrument.Instrumentation;

/**
 * Keeps the JVM's instrumentation for the hooks, and starts the reporter where one is asked for.
 */
public final class Agent {
  private static Instrumentation instrumentation;

  private Agent() {}

  /** A spark-submit process passes the channel's marker. A warm session passes nothing. */
  public static void premain(String marker, Instrumentation given) {
    instrumentation = given;
    if (marker != null) {
      SubmitReporter.start(marker);
    }
  }

  public static Hooks hooks() {
    return new Hooks(instrumentation);
  }
}
