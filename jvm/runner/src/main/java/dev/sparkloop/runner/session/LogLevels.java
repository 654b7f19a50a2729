package dev.sparkloop.runner.session;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.follow;
import static dev.sparkloop.common.Reflect.type;

import java.util.Collections;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.Map;

/** Many jobs turn Spark's logging down, which must not silence the next one. */
final class LogLevels {
  private final boolean isLog4j2 =
      ClassLoader.getSystemResource("org/apache/logging/log4j/core/Logger.class") != null;
  private final Map<Object, Object> original = read();

  void restore() {
    Map<Object, Object> now = read();
    if (now.equals(original)) {
      return;
    }
    if (isLog4j2) {
      call(log4j2Context(), "reconfigure");
    } else {
      now.keySet().forEach(logger -> call(logger, "setLevel", original.get(logger)));
    }
  }

  private Map<Object, Object> read() {
    Map<Object, Object> levels = new HashMap<>();
    if (isLog4j2) {
      ((Map<?, ?>) follow(log4j2Context(), "getConfiguration", "getLoggers"))
          .forEach(
              (name, logger) ->
                  levels.put(
                      name,
                      call(logger, "getLevel")
                          + " "
                          + ((Map<?, ?>) call(logger, "getAppenders")).keySet()));
      return levels;
    }
    Class<?> manager = type("org.apache.log4j.LogManager");
    levels.put(call(manager, "getRootLogger"), follow(manager, "getRootLogger", "getLevel"));
    for (Object logger : Collections.list((Enumeration<?>) call(manager, "getCurrentLoggers"))) {
      levels.put(logger, call(logger, "getLevel"));
    }
    return levels;
  }

  private static Object log4j2Context() {
    return call(type("org.apache.logging.log4j.LogManager"), "getContext", false);
  }
}
