package dev.sparkloop.runner.host;

import dev.sparkloop.common.internals.Core;
import dev.sparkloop.launcher.shared.LibraryOutput;
import dev.sparkloop.runner.agent.Agent;
import java.io.IOException;

/** Starts a server's session. The arguments are SparkSubmit's, and name {@link SharedSession}. */
public final class HostMain {
  private HostMain() {}

  public static void main(String[] args) throws IOException {
    // Loggers keep the stream that they first saw, so this comes before any of Spark.
    LibraryOutput.install();
    Agent.hooks().install();
    Core.SUBMIT_MAIN.callStatic((Object) args);
  }
}
