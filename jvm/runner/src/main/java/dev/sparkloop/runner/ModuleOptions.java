package dev.sparkloop.runner;

import dev.sparkloop.common.Reflect;

/** Prints the JVM flags that the Spark on the class path gives its own drivers. */
public final class ModuleOptions {
  private ModuleOptions() {}

  public static void main(String[] args) {
    try {
      Class<?> options = Reflect.type("org.apache.spark.launcher.JavaModuleOptions");
      System.out.print(Reflect.call(options, "defaultModuleOptions"));
    } catch (Reflect.Mismatch beforeSpark33) {
      // Those versions add no flags.
    }
  }
}
