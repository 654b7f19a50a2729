package dev.sparkloop.runner.host;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.type;

import dev.sparkloop.launcher.guest.StrayOutput;
import java.io.IOException;

/** Starts a server's session. The arguments are SparkSubmit's, and name {@link SharedSession}. */
public final class HostMain {
  private HostMain() {}

  public static void main(String[] args) throws IOException {
    // Loggers keep the stream that they first saw, so this comes before any of Spark.
    StrayOutput.install();
    call(type("org.apache.spark.deploy.SparkSubmit"), "main", (Object) args);
  }
}
