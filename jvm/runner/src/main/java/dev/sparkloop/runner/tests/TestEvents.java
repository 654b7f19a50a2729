package dev.sparkloop.runner.tests;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.Reflect;
import dev.sparkloop.wire.Channel;

/** Tells the service what the tests do. src/runner/tests/test-events.ts is the other end. */
final class TestEvents {
  static final String PASSED = "passed";
  static final String FAILED = "failed";
  static final String SKIPPED = "skipped";

  private static final int MAX_CAUSES = 8;
  private static final int MAX_FRAMES = 300;
  private static final int MAX_TEXT = 100_000;

  private final Channel channel;
  private final WarmJvm jvm;

  TestEvents(Channel channel, WarmJvm jvm) {
    this.channel = channel;
    this.jvm = jvm;
  }

  /** The name is null where only running the suite would tell its tests. */
  void found(String suite, String name) {
    channel.send(event("found", suite, name));
  }

  /** The name is null for the start of a suite. */
  void started(String suite, String name) {
    jvm.beforeTest();
    channel.send(event("started", suite, name));
  }

  /**
   * @param name null for what happened outside the suite's tests
   * @param millis negative where the framework does not say
   */
  void ended(String suite, String name, String status, long millis, Throwable thrown) {
    JsonObject event = event("ended", suite, name);
    event.put("status", status);
    if (millis >= 0) {
      event.put("durationMs", millis);
    }
    if (thrown != null) {
      describe(thrown, event);
    }
    channel.send(event);
  }

  void failed(String suite, Throwable thrown) {
    ended(suite, null, FAILED, -1, thrown);
  }

  /** A framework has given up, and its remaining tests do not run. */
  void aborted(Throwable thrown) {
    channel.send(describe(thrown, event("aborted", null, null)));
  }

  /**
   * This class of the project has the name of a library's, which only a flat class path can hide.
   */
  void shadows(String className) {
    channel.send(event("shadows", className, null));
  }

  void done() {
    channel.send(event("done", null, null));
  }

  private static JsonObject event(String step, String suite, String name) {
    JsonObject event = Channel.event("test");
    event.put("step", step);
    if (suite != null) {
      event.put("suite", suite);
    }
    if (name != null) {
      event.put("name", cut(name));
    }
    return event;
  }

  private JsonObject describe(Throwable thrown, JsonObject event) {
    JsonArray causes = new JsonArray();
    for (Throwable cause = thrown;
        cause != null && causes.size() < MAX_CAUSES;
        cause = cause.getCause()) {
      JsonObject described = new JsonObject();
      described.put("className", cause.getClass().getName());
      described.put("message", cause.getMessage() == null ? "" : cut(cause.getMessage()));
      described.put("frames", framesOf(cause));
      causes.add(described);
    }
    event.put("causes", causes);
    event.put("hasSplitClasses", jvm.hasSplitClasses());
    String expected = compared(thrown, "getExpected", "expected");
    String actual = compared(thrown, "getActual", "obtained");
    if (expected != null && actual != null) {
      event.put("expected", expected);
      event.put("actual", actual);
    }
    return event;
  }

  private static JsonArray framesOf(Throwable thrown) {
    JsonArray frames = new JsonArray();
    for (StackTraceElement element : thrown.getStackTrace()) {
      if (frames.size() < MAX_FRAMES) {
        JsonObject frame = new JsonObject();
        frame.put("className", element.getClassName());
        frame.put("method", element.getMethodName());
        frame.put("fileName", element.getFileName() == null ? "" : element.getFileName());
        frame.put("line", element.getLineNumber());
        frames.add(frame);
      }
    }
    return frames;
  }

  /** One side of a failed comparison of JUnit, AssertJ or MUnit, or null. */
  private static String compared(Throwable thrown, String... getters) {
    for (String getter : getters) {
      if (thrown instanceof AssertionError && Reflect.findCall(thrown, getter) != null) {
        Object value = Reflect.call(thrown, getter);
        if (Reflect.isA(value, "org.opentest4j.ValueWrapper")) {
          value = Reflect.call(value, "getStringRepresentation");
        }
        return value == null ? null : cut(value.toString());
      }
    }
    return null;
  }

  private static String cut(String text) {
    return text.length() > MAX_TEXT ? text.substring(0, MAX_TEXT) + "..." : text;
  }
}
