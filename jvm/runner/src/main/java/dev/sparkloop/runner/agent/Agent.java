package dev.sparkloop.runner.agent;

import dev.sparkloop.common.Reflect;
import dev.sparkloop.runner.files.HadoopCommands;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.nio.file.Files;
import java.nio.file.Paths;

/**
 * Keeps the JVM's instrumentation for the hooks, and starts the reporter where one is asked for.
 */
public final class Agent {
  private static Instrumentation instrumentation;
  private static boolean isForTests;

  private Agent() {}

  /** A spark-submit process passes the channel's marker. A warm session passes nothing. */
  public static void premain(String marker, Instrumentation given) throws IOException {
    instrumentation = given;
    isForTests = System.clearProperty("sparkloop.tests") != null;
    if (isForTests) {
      Reflect.openWith(PrivateAccess.inOwnLoader(given));
    }
    if (System.clearProperty("sparkloop.profileLate") != null) {
      JitPolicy.profileLate();
    }
    preload(System.clearProperty("sparkloop.preload"));
    if (marker != null) {
      SubmitReporter.start(marker);
    }
  }

  /**
   * Classes from before Java 6 are archived unlinked, and JDK 17 crashes if it loads one after any
   * class was rewritten. So they are loaded first.
   */
  private static void preload(String listFile) throws IOException {
    if (listFile == null) {
      return;
    }
    for (String name : Files.readAllLines(Paths.get(listFile))) {
      try {
        Class.forName(name, false, ClassLoader.getSystemClassLoader());
      } catch (ClassNotFoundException | LinkageError unusable) {
        // Then nothing else can load it either.
      }
    }
  }

  /** Whether this JVM has a build's test class path and options, and so runs only tests. */
  public static boolean isForTests() {
    return isForTests;
  }

  public static Class<?>[] loadedClasses() {
    return instrumentation.getAllLoadedClasses();
  }

  /** Gives the hooks that every JVM with Spark has, for the caller to add to and install. */
  public static Hooks hooks() {
    Hooks hooks = new Hooks(instrumentation);
    if (ClassLoader.getSystemResource("org/apache/spark/SparkContext.class") != null) {
      HadoopCommands.addTo(hooks);
    }
    return hooks;
  }
}
