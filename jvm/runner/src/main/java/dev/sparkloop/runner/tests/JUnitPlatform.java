package dev.sparkloop.runner.tests;

import com.grack.nanojson.JsonObject;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.platform.engine.FilterResult;
import org.junit.platform.engine.TestDescriptor;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.TestSource;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.engine.support.descriptor.ClassSource;
import org.junit.platform.engine.support.descriptor.MethodSource;
import org.junit.platform.launcher.EngineFilter;
import org.junit.platform.launcher.LauncherDiscoveryRequest;
import org.junit.platform.launcher.PostDiscoveryFilter;
import org.junit.platform.launcher.TagFilter;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.TestPlan;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/** JUnit 5 and later, and any other engine of the JUnit Platform. */
final class JUnitPlatform implements Framework, TestExecutionListener {
  private final JsonObject settings;
  private final TestEvents events;
  private final Set<String> reported = ConcurrentHashMap.newKeySet();
  private volatile TestPlan plan;

  JUnitPlatform(JsonObject settings, TestEvents events) {
    this.settings = settings;
    this.events = events;
  }

  @Override
  public void list(Map<Class<?>, List<String>> classes) {
    plan = LauncherFactory.create().discover(requestFor(classes));
    for (TestIdentifier root : plan.getRoots()) {
      for (TestIdentifier node : plan.getDescendants(root)) {
        events.found(suiteOf(node), nameOf(node));
      }
    }
  }

  @Override
  public void run(Map<Class<?>, List<String>> classes) {
    LauncherFactory.create().execute(requestFor(classes), this);
  }

  @Override
  public void testPlanExecutionStarted(TestPlan started) {
    plan = started;
  }

  @Override
  public void executionStarted(TestIdentifier node) {
    if (node.isTest() || node.getSource().orElse(null) instanceof ClassSource) {
      events.started(suiteOf(node), nameOf(node));
    }
  }

  @Override
  public void executionSkipped(TestIdentifier node, String reason) {
    skip(node);
  }

  @Override
  public void executionFinished(TestIdentifier node, TestExecutionResult result) {
    if (result.getStatus() == TestExecutionResult.Status.FAILED) {
      end(node, TestEvents.FAILED, result.getThrowable().orElse(null));
    } else if (result.getStatus() == TestExecutionResult.Status.ABORTED) {
      skip(node);
    } else if (node.isTest()) {
      end(node, TestEvents.PASSED, null);
    }
    reported.add(node.getUniqueId());
  }

  private void skip(TestIdentifier node) {
    Set<TestIdentifier> children = plan.getChildren(node);
    if (!children.isEmpty()) {
      children.forEach(this::skip);
    } else if (!reported.contains(node.getUniqueId())) {
      end(node, TestEvents.SKIPPED, null);
    }
  }

  private void end(TestIdentifier node, String status, Throwable thrown) {
    reported.add(node.getUniqueId());
    events.ended(suiteOf(node), nameOf(node), status, -1, thrown);
  }

  private String suiteOf(TestIdentifier node) {
    TestSource source = node.getSource().orElse(null);
    if (source instanceof ClassSource) {
      return ((ClassSource) source).getClassName();
    }
    return plan.getParent(node).map(this::suiteOf).orElse(node.getDisplayName());
  }

  /**
   * The name in Surefire's reports, such as parses(int)[2]. It is null for a class or an engine.
   */
  private static String nameOf(TestIdentifier node) {
    boolean isMethod = node.getSource().orElse(null) instanceof MethodSource;
    return node.isTest() || isMethod ? withoutBrackets(node.getLegacyReportingName()) : null;
  }

  private static String withoutBrackets(String name) {
    return name.replaceFirst("\\(\\)$", "");
  }

  private LauncherDiscoveryRequest requestFor(Map<Class<?>, List<String>> classes) {
    LauncherDiscoveryRequestBuilder request = LauncherDiscoveryRequestBuilder.request();
    Map<String, List<String>> globs = new HashMap<>();
    classes.forEach(
        (type, tests) -> {
          request.selectors(DiscoverySelectors.selectClass(type));
          globs.put(type.getName(), tests);
        });
    request.filters((PostDiscoveryFilter) node -> FilterResult.includedIf(isChosen(node, globs)));
    if (!listed("includeTags").isEmpty()) {
      request.filters(TagFilter.includeTags(listed("includeTags")));
    }
    if (!listed("excludeTags").isEmpty()) {
      request.filters(TagFilter.excludeTags(listed("excludeTags")));
    }
    if (!listed("includeEngines").isEmpty()) {
      request.filters(EngineFilter.includeEngines(listed("includeEngines")));
    }
    if (!listed("excludeEngines").isEmpty()) {
      request.filters(EngineFilter.excludeEngines(listed("excludeEngines")));
    }
    settings
        .getObject("parameters", new JsonObject())
        .forEach((key, value) -> request.configurationParameter(key, (String) value));
    return request.build();
  }

  private List<String> listed(String key) {
    return TestRequest.strings(settings, key);
  }

  /** A test of a nested class follows the globs of the innermost class that was given. */
  private static boolean isChosen(TestDescriptor node, Map<String, List<String>> globs) {
    if (!node.isTest() && !(node.getSource().orElse(null) instanceof MethodSource)) {
      return true;
    }
    List<String> tests = null;
    for (Optional<TestDescriptor> owner = node.getParent();
        owner.isPresent() && tests == null;
        owner = owner.get().getParent()) {
      TestSource source = owner.get().getSource().orElse(null);
      tests =
          source instanceof ClassSource ? globs.get(((ClassSource) source).getClassName()) : null;
    }
    return TestRequest.matches(
        tests == null ? Collections.emptyList() : tests,
        withoutBrackets(node.getLegacyReportingName()));
  }
}
