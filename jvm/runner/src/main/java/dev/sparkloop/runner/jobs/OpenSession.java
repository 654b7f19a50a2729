package dev.sparkloop.runner.jobs;

import dev.sparkloop.common.internals.SqlSessions;

/**
 * A job that only makes a SparkSession, in which stored data can then be read with a job's
 * libraries.
 */
public final class OpenSession {
  private OpenSession() {}

  public static void main(String[] args) {
    SqlSessions.getOrCreate();
  }
}
