package dev.sparkloop.runner.tests;

import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.Reflect;
import dev.sparkloop.runner.agent.Hooks;
import dev.sparkloop.wire.Channel;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Runs a request's tests on the calling thread, with the classes of its context class loader. */
public final class Tests {
  /** The names of the project's classes that no jar has. */
  private static final Set<String> UNIQUE = new HashSet<>();

  private Tests() {}

  public static void addTo(Hooks hooks) {
    ScalaTestRunner.addTo(hooks);
    // JUnit 4 looks for the class in its own loader, which in a warm JVM is not the tests'.
    hooks.intercept(
        "org.junit.runner.Description",
        "getTestClass(",
        call -> classOrNull((String) Reflect.call(call[0], "getClassName")));
    // So does Avro, for the class of a record. It would fall back on a generic one.
    hooks.intercept("org.apache.avro.generic.GenericData", "getClassLoader(", Tests::loaderForAvro);
  }

  private static ClassLoader loaderForAvro(Object[] call) {
    ClassLoader context = Thread.currentThread().getContextClassLoader();
    return Reflect.get(call[0], "classLoader") == ClassLoader.getSystemClassLoader()
        ? context
        : null;
  }

  /** Runs nothing if the project replaces a library's class, as Spark would not see it here. */
  public static void runInWarmJvm(TestRequest request, Channel channel, WarmJvm jvm) {
    for (String name : request.projectClasses) {
      if (!UNIQUE.contains(name)
          && ClassLoader.getSystemResource(name.replace('.', '/') + ".class") != null) {
        new TestEvents(channel, jvm).shadows(name);
        return;
      }
      UNIQUE.add(name);
    }
    run(request, channel, jvm);
  }

  public static void run(TestRequest request, Channel channel, WarmJvm jvm) {
    TestEvents events = new TestEvents(channel, jvm);
    try {
      request.systemProperties.forEach((key, value) -> System.setProperty(key, (String) value));
      Coverage coverage = request.coverage == null ? null : new Coverage(request.coverage);
      Map<Class<?>, List<String>> classes = load(request, events);
      for (JsonObject settings : request.frameworks) {
        Framework framework = create(settings, events);
        if (request.listsOnly) {
          framework.list(classes);
        } else {
          framework.run(classes);
        }
      }
      if (coverage != null) {
        channel.send(coverage.measure());
      }
    } catch (Throwable thrown) {
      // JUnit passes on an OutOfMemoryError, and a framework may not fit the class path.
      events.aborted(thrown);
    }
    events.done();
  }

  /** The class as the tests see it, not yet initialized, or null. */
  static Class<?> classOrNull(String name) {
    try {
      return Class.forName(name, false, Thread.currentThread().getContextClassLoader());
    } catch (ClassNotFoundException absent) {
      return null;
    }
  }

  private static Map<Class<?>, List<String>> load(TestRequest request, TestEvents events) {
    Map<Class<?>, List<String>> classes = new LinkedHashMap<>();
    request.classes.forEach(
        (name, tests) -> {
          try {
            classes.put(
                Class.forName(name, false, Thread.currentThread().getContextClassLoader()), tests);
          } catch (ClassNotFoundException | LinkageError unusable) {
            events.failed(name, unusable);
          }
        });
    return classes;
  }

  private static Framework create(JsonObject settings, TestEvents events) {
    switch (settings.getString("launcher")) {
      case "junit-platform":
        return new JUnitPlatform(settings, events);
      case "junit4":
        return new JUnit4(settings, events);
      case "scalatest":
        return new ScalaTestRunner(settings, events);
      default:
        return new SbtFramework(settings, events);
    }
  }
}
