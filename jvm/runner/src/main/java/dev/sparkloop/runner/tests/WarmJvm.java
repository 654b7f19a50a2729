package dev.sparkloop.runner.tests;

/** What tests need of a JVM that goes on after them. The defaults are for one that does not. */
public interface WarmJvm {
  WarmJvm NONE = new WarmJvm() {};

  /** Never returns if the run is to stop. */
  default void beforeTest() {}

  /** Whether class loaders may have changed how a test behaves. */
  default boolean hasSplitClasses() {
    return false;
  }
}
