package dev.sparkloop.runner.tests;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.orNull;

import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.Reflect;
import dev.sparkloop.runner.agent.Hooks;
import java.io.IOException;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/**
 * ScalaTest through its own Runner, as its plugins for Maven and Gradle start it. Unlike sbt, that
 * makes all suites before it runs the first, which matters to suites that share a session.
 */
final class ScalaTestRunner implements Framework {
  /** Where the events of the running Runner go, or null. */
  private static volatile ScalaTestRunner current;

  private final TestEvents events;
  private final List<String> arguments;
  private final ClassLoader loader = Thread.currentThread().getContextClassLoader();

  ScalaTestRunner(JsonObject settings, TestEvents events) {
    this.events = events;
    arguments = TestRequest.strings(settings, "arguments");
  }

  /**
   * A reporter would hear of a test on another thread, after the test's first output. And Runner
   * would look for suites in the loader of ScalaTest, which in a warm JVM is not the tests'.
   */
  static void addTo(Hooks hooks) {
    hooks
        .before(
            "org.scalatest.DispatchReporter",
            "apply(",
            call -> {
              ScalaTestRunner runner = current;
              if (runner != null) {
                runner.report(call[1]);
              }
            })
        .intercept(
            "org.scalatest.tools.Runner$",
            "getRunpathClassLoader(",
            call -> current == null ? null : current.loader);
  }

  /** ScalaTest can choose tests by a part of their names, but not by a pattern. */
  static String longestPart(String glob) {
    return Arrays.stream(glob.split("\\*")).max(Comparator.comparing(String::length)).orElse("");
  }

  @Override
  public void list(Map<Class<?>, List<String>> classes) {
    classes.keySet().stream()
        .filter(ScalaTestRunner::isSuite)
        .forEach(type -> events.found(type.getName(), null));
  }

  @Override
  public void run(Map<Class<?>, List<String>> classes) throws IOException {
    List<String> all = new ArrayList<>(arguments);
    classes.forEach(
        (type, tests) -> {
          if (isSuite(type)) {
            all.addAll(Arrays.asList("-s", type.getName()));
            for (String glob :
                tests.stream().anyMatch("*"::equals) ? new ArrayList<String>() : tests) {
              all.addAll(Arrays.asList(glob.contains("*") ? "-z" : "-t", longestPart(glob)));
            }
          }
        });
    if (all.size() == arguments.size()) {
      return;
    }
    // With no reporter at all, Runner opens a window.
    Path unused = Files.createTempFile("scalatest", ".txt");
    all.addAll(Arrays.asList("-fNCXEHLOPQRM", unused.toString()));
    current = this;
    try {
      call(
          Reflect.module("org.scalatest.tools.Runner"), "run", (Object) all.toArray(new String[0]));
    } finally {
      current = null;
      Files.deleteIfExists(unused);
    }
  }

  private static boolean isSuite(Class<?> type) {
    if (isAnnotated(type, "DoNotDiscover") || !Modifier.isPublic(type.getModifiers())) {
      return false;
    }
    return isAnnotated(type, "WrapWith")
        || (Reflect.type("org.scalatest.Suite").isAssignableFrom(type)
            && !Modifier.isAbstract(type.getModifiers())
            && Arrays.stream(type.getConstructors()).anyMatch(it -> it.getParameterCount() == 0));
  }

  private static boolean isAnnotated(Class<?> type, String name) {
    return Arrays.stream(type.getAnnotations())
        .anyMatch(it -> it.annotationType().getName().equals("org.scalatest." + name));
  }

  private void report(Object event) {
    switch (event.getClass().getSimpleName()) {
      case "SuiteStarting":
        events.started(suiteOf(event), null);
        break;
      case "TestStarting":
        events.started(suiteOf(event), (String) call(event, "testName"));
        break;
      case "TestSucceeded":
        end(event, TestEvents.PASSED, null);
        break;
      case "TestFailed":
        end(event, TestEvents.FAILED, thrownIn(event));
        break;
      case "TestIgnored":
      case "TestPending":
      case "TestCanceled":
        end(event, TestEvents.SKIPPED, null);
        break;
      case "SuiteAborted":
        events.failed(suiteOf(event), thrownIn(event));
        break;
      case "RunAborted":
        events.aborted(thrownIn(event));
        break;
      default:
        // The other events are notes and counts.
    }
  }

  private void end(Object event, String status, Throwable thrown) {
    events.ended(suiteOf(event), (String) call(event, "testName"), status, -1, thrown);
  }

  private static String suiteOf(Object event) {
    Object className = orNull(call(event, "suiteClassName"));
    return (String) (className != null ? className : call(event, "suiteName"));
  }

  private static Throwable thrownIn(Object event) {
    Throwable thrown = (Throwable) orNull(call(event, "throwable"));
    return thrown != null ? thrown : new IllegalStateException((String) call(event, "message"));
  }
}
