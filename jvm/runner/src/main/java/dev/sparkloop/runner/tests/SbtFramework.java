package dev.sparkloop.runner.tests;

import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.Reflect;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import sbt.testing.AnnotatedFingerprint;
import sbt.testing.Event;
import sbt.testing.Fingerprint;
import sbt.testing.Logger;
import sbt.testing.NestedTestSelector;
import sbt.testing.Runner;
import sbt.testing.Selector;
import sbt.testing.Status;
import sbt.testing.SubclassFingerprint;
import sbt.testing.SuiteSelector;
import sbt.testing.Task;
import sbt.testing.TaskDef;
import sbt.testing.TestSelector;
import sbt.testing.TestWildcardSelector;

/** A framework behind sbt's test interface: ScalaTest, MUnit, specs2, JUnit 4 and others. */
final class SbtFramework implements Framework {
  private final TestEvents events;
  private final List<String> arguments;
  private final ClassLoader loader = Thread.currentThread().getContextClassLoader();

  /** Null if the class path lacks it. */
  private final sbt.testing.Framework framework;

  SbtFramework(JsonObject settings, TestEvents events) {
    this.events = events;
    arguments = TestRequest.strings(settings, "arguments");
    framework =
        TestRequest.strings(settings, "classNames").stream()
            .map(Tests::classOrNull)
            .filter(Objects::nonNull)
            .findFirst()
            .map(SbtFramework::create)
            .orElse(null);
  }

  private static sbt.testing.Framework create(Class<?> type) {
    if (!sbt.testing.Framework.class.isAssignableFrom(type)) {
      throw new IllegalStateException(
          type.getName() + " is written for sbt 0.12's test interface. Use a newer version of it.");
    }
    return (sbt.testing.Framework) Reflect.create(type);
  }

  @Override
  public void list(Map<Class<?>, List<String>> classes) {
    takeSuites(classes).keySet().forEach(suite -> events.found(suite.fullyQualifiedName(), null));
  }

  /** As in sbt, suites share a runner. One whose tests are chosen by arguments needs its own. */
  @Override
  public void run(Map<Class<?>, List<String>> classes) {
    List<TaskDef> whole = new ArrayList<>();
    takeSuites(classes)
        .forEach(
            (suite, tests) -> {
              if (tests.isEmpty()) {
                whole.add(suite);
              } else {
                run(Arrays.asList(suite), argumentsChoosing(tests));
              }
            });
    if (!whole.isEmpty()) {
      run(whole, arguments);
    }
  }

  /** sbt gives a suite that fits two frameworks to the first, so each takes its own away. */
  private Map<TaskDef, List<String>> takeSuites(Map<Class<?>, List<String>> classes) {
    Map<TaskDef, List<String>> suites = new LinkedHashMap<>();
    for (Class<?> type : new ArrayList<>(classes.keySet())) {
      TaskDef suite = definitionOf(type, classes.get(type));
      if (suite != null) {
        suites.put(suite, classes.remove(type));
      }
    }
    return suites;
  }

  private void run(List<TaskDef> suites, List<String> given) {
    Runner runner = framework.runner(given.toArray(new String[0]), new String[0], loader);
    for (Task task : runner.tasks(suites.toArray(new TaskDef[0]))) {
      events.started(task.taskDef().fullyQualifiedName(), null);
      execute(task);
    }
    runner.done();
  }

  private void execute(Task task) {
    String suite = task.taskDef().fullyQualifiedName();
    AtomicBoolean hasAborted = new AtomicBoolean();
    Task[] nested = {};
    try {
      nested =
          task.execute(event -> report(suite, event, hasAborted), new Logger[] {new Silence()});
    } catch (Throwable thrown) {
      // ScalaTest reports a suite that aborts, and then throws its exception too.
      if (!hasAborted.get()) {
        events.failed(suite, thrown);
      }
    }
    Arrays.stream(nested).forEach(this::execute);
  }

  private void report(String suite, Event event, AtomicBoolean hasAborted) {
    Selector selector = event.selector();
    String owner = suite;
    String name = null;
    if (selector instanceof TestSelector) {
      name = ((TestSelector) selector).testName();
    } else if (selector instanceof NestedTestSelector) {
      owner = ((NestedTestSelector) selector).suiteId();
      name = ((NestedTestSelector) selector).testName();
    }
    // junit-interface and MUnit put the suite's name in front.
    if (name != null && name.startsWith(suite + ".")) {
      name = name.substring(suite.length() + 1);
    }
    boolean hasFailed = event.status() == Status.Failure || event.status() == Status.Error;
    if (hasFailed) {
      hasAborted.compareAndSet(false, name == null);
      Throwable thrown = event.throwable().isDefined() ? event.throwable().get() : null;
      events.ended(owner, name, TestEvents.FAILED, event.duration(), thrown);
    } else if (name != null) {
      String status = event.status() == Status.Success ? TestEvents.PASSED : TestEvents.SKIPPED;
      events.ended(owner, name, status, event.duration(), null);
    }
    // The interface does not say when a test begins, so a run can be stopped only here.
    events.started(suite, null);
  }

  /** Null unless sbt would take the class for a suite of this framework. */
  private TaskDef definitionOf(Class<?> type, List<String> tests) {
    int modifiers = type.getModifiers();
    if (framework == null
        || !Modifier.isPublic(modifiers)
        || Modifier.isAbstract(modifiers)
        || type.getEnclosingClass() != null) {
      return null;
    }
    for (Fingerprint print : framework.fingerprints()) {
      if (fits(type, print)) {
        String name = type.getName().replaceFirst("\\$$", "");
        return new TaskDef(name, print, false, selectorsFor(tests));
      }
    }
    return null;
  }

  private static boolean fits(Class<?> type, Fingerprint print) {
    boolean isObject = type.getName().endsWith("$");
    if (print instanceof SubclassFingerprint) {
      Class<?> parent = Tests.classOrNull(((SubclassFingerprint) print).superclassName());
      return ((SubclassFingerprint) print).isModule() == isObject
          && parent != null
          && parent.isAssignableFrom(type);
    }
    AnnotatedFingerprint annotated = (AnnotatedFingerprint) print;
    return annotated.isModule() == isObject
        && Stream.<AnnotatedElement>concat(Stream.of(type), Stream.of(type.getMethods()))
            .anyMatch(element -> has(element, annotated.annotationName()));
  }

  private static boolean has(AnnotatedElement element, String annotation) {
    return Arrays.stream(element.getDeclaredAnnotations())
        .anyMatch(it -> it.annotationType().getName().equals(annotation));
  }

  private Selector[] selectorsFor(List<String> tests) {
    if (tests.isEmpty() || !argumentsChoosing(tests).equals(arguments)) {
      return new Selector[] {new SuiteSelector()};
    }
    return tests.stream()
        .map(
            glob ->
                glob.contains("*")
                    ? new TestWildcardSelector(ScalaTestRunner.longestPart(glob))
                    : new TestSelector(glob))
        .toArray(Selector[]::new);
  }

  /** Older versions of these frameworks ignore selectors, and all versions take arguments. */
  private List<String> argumentsChoosing(List<String> tests) {
    List<String> all = new ArrayList<>(arguments);
    String type = framework.getClass().getName();
    if (type.startsWith("org.specs2.")) {
      all.addAll(Arrays.asList("ex", anyOf(tests, "(?s).*::")));
    } else if (type.matches("munit\\..*|com\\.novocode\\..*")) {
      // A comma would end the pattern.
      all.add("--tests=" + anyOf(tests, "").replace(",", "\\E\\x2C\\Q") + "(\\[.*)?");
    }
    return all;
  }

  private static String anyOf(List<String> globs, String leftOut) {
    return globs.stream()
        .map(glob -> TestRequest.regexOf(glob.replaceFirst(leftOut, "")))
        .collect(Collectors.joining("|", "(", ")"));
  }

  /** The service prints the results in one form for all frameworks. */
  private static final class Silence implements Logger {
    @Override
    public boolean ansiCodesSupported() {
      return false;
    }

    @Override
    public void error(String message) {}

    @Override
    public void warn(String message) {}

    @Override
    public void info(String message) {}

    @Override
    public void debug(String message) {}

    @Override
    public void trace(Throwable thrown) {}
  }
}
