package dev.sparkloop.runner.tests;

import com.grack.nanojson.JsonObject;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.Test;
import org.junit.experimental.categories.Category;
import org.junit.runner.Description;
import org.junit.runner.Request;
import org.junit.runner.Result;
import org.junit.runner.RunWith;
import org.junit.runner.Runner;
import org.junit.runner.manipulation.Filter;
import org.junit.runner.manipulation.NoTestsRemainException;
import org.junit.runner.notification.Failure;
import org.junit.runner.notification.RunListener;
import org.junit.runner.notification.RunNotifier;

/** JUnit 4, and the suites of Scala frameworks that name a JUnit runner. */
final class JUnit4 implements Framework {
  private final TestEvents events;
  private final List<String> included;
  private final List<String> excluded;

  JUnit4(JsonObject settings, TestEvents events) {
    this.events = events;
    included = TestRequest.strings(settings, "includeTags");
    excluded = TestRequest.strings(settings, "excludeTags");
  }

  /** Making a runner may run the suite's code, so only the annotated methods are listed. */
  @Override
  public void list(Map<Class<?>, List<String>> classes) {
    for (Class<?> type : classes.keySet()) {
      if (isSuite(type) && type.isAnnotationPresent(RunWith.class)) {
        events.found(type.getName(), null);
      }
      for (Method method : isSuite(type) ? type.getMethods() : new Method[0]) {
        boolean isTest =
            method.isAnnotationPresent(Test.class)
                || (isJUnit3(type) && method.getName().startsWith("test"));
        if (isTest && hasWantedCategory(type, method.getAnnotation(Category.class))) {
          events.found(type.getName(), method.getName());
        }
      }
    }
  }

  @Override
  public void run(Map<Class<?>, List<String>> classes) {
    classes.forEach(
        (type, tests) -> {
          if (isSuite(type)) {
            run(type, tests);
          }
        });
  }

  private void run(Class<?> type, List<String> tests) {
    events.started(type.getName(), null);
    try {
      Runner runner = Request.aClass(type).getRunner();
      if (!tests.isEmpty() || !included.isEmpty() || !excluded.isEmpty()) {
        filterFor(type, tests).apply(runner);
      }
      RunNotifier notifier = new RunNotifier();
      notifier.addListener(new Listener(type.getName()));
      notifier.fireTestRunStarted(runner.getDescription());
      runner.run(notifier);
      notifier.fireTestRunFinished(new Result());
    } catch (NoTestsRemainException none) {
      // The filter has left this suite nothing to run.
    } catch (RuntimeException | LinkageError thrown) {
      events.failed(type.getName(), thrown);
    }
  }

  private static boolean isSuite(Class<?> type) {
    if (Modifier.isAbstract(type.getModifiers())) {
      return false;
    }
    // The class that holds a Scala object's instance inherits the annotation too.
    if (type.isAnnotationPresent(RunWith.class) || isJUnit3(type)) {
      return !type.getName().endsWith("$");
    }
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      if (Arrays.stream(owner.getDeclaredMethods())
          .anyMatch(method -> method.isAnnotationPresent(Test.class))) {
        return true;
      }
    }
    return false;
  }

  private static boolean isJUnit3(Class<?> type) {
    return junit.framework.Test.class.isAssignableFrom(type);
  }

  private Filter filterFor(Class<?> type, List<String> tests) {
    return new Filter() {
      @Override
      public boolean shouldRun(Description node) {
        if (node.isSuite()) {
          return node.getChildren().stream().anyMatch(this::shouldRun);
        }
        // A class that JUnit cannot use has this one test, which must be seen.
        String name = node.getMethodName();
        return name == null
            || name.equals("initializationError")
            || (TestRequest.matches(tests, name)
                && hasWantedCategory(type, node.getAnnotation(Category.class)));
      }

      @Override
      public String describe() {
        return "the chosen tests";
      }
    };
  }

  private boolean hasWantedCategory(Class<?> type, Category ofMethod) {
    List<Class<?>> categories = new ArrayList<>();
    for (Category annotation : new Category[] {ofMethod, type.getAnnotation(Category.class)}) {
      if (annotation != null) {
        categories.addAll(Arrays.asList(annotation.value()));
      }
    }
    return (included.isEmpty() || anyOf(included, categories)) && !anyOf(excluded, categories);
  }

  private static boolean anyOf(List<String> names, List<Class<?>> categories) {
    for (String name : names) {
      Class<?> named = Tests.classOrNull(name);
      for (Class<?> category : categories) {
        if (named == null ? category.getName().endsWith(name) : named.isAssignableFrom(category)) {
          return true;
        }
      }
    }
    return false;
  }

  private final class Listener extends RunListener {
    private final String given;

    /** The running tests, each with its failure once it has one. */
    private final Map<Description, Outcome> running = new ConcurrentHashMap<>();

    Listener(String given) {
      this.given = given;
    }

    @Override
    public void testStarted(Description test) {
      running.put(test, new Outcome());
      events.started(suiteOf(test), test.getMethodName());
    }

    @Override
    public void testFailure(Failure failure) {
      note(failure.getDescription(), TestEvents.FAILED, failure.getException());
    }

    @Override
    public void testAssumptionFailure(Failure failure) {
      note(failure.getDescription(), TestEvents.SKIPPED, null);
    }

    @Override
    public void testIgnored(Description test) {
      note(test, TestEvents.SKIPPED, null);
    }

    @Override
    public void testFinished(Description test) {
      Outcome outcome = running.remove(test);
      if (outcome != null) {
        events.ended(suiteOf(test), test.getMethodName(), outcome.status, -1, outcome.thrown);
      }
    }

    private void note(Description test, String status, Throwable thrown) {
      Outcome outcome = running.get(test);
      if (outcome == null) {
        events.ended(suiteOf(test), test.getMethodName(), status, -1, thrown);
      } else if (outcome.thrown == null) {
        outcome.status = status;
        outcome.thrown = thrown;
      }
    }

    /** A suite of suites names the class of each test. Some runners put other text there. */
    private String suiteOf(Description test) {
      String name = test.getClassName();
      return name != null && Tests.classOrNull(name) != null ? name : given;
    }
  }

  private static final class Outcome {
    volatile String status = TestEvents.PASSED;
    volatile Throwable thrown;
  }
}
