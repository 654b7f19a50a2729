package dev.sparkloop.maven;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.maven.model.Plugin;
import org.apache.maven.project.MavenProject;
import org.eclipse.aether.RepositoryException;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.graph.Dependency;
import org.eclipse.aether.graph.DependencyNode;

/** A module's test class path, and what Surefire would add to it. */
final class TestDependencies {
  private static final String PLATFORM = "org.junit.platform:junit-platform-";
  private static final String JUPITER = "org.junit.jupiter:junit-jupiter-";

  private final Request request;
  private final Resolver resolver;
  private final MavenProject project;
  private final List<DependencyNode> nodes;

  /** The version of each artifact on the class path, by group:artifact. */
  private final Map<String, String> versions = new HashMap<>();

  TestDependencies(Request request, Resolver resolver, MavenProject project, DependencyNode graph) {
    this.request = request;
    this.resolver = resolver;
    this.project = project;
    nodes = Resolver.flatten(graph);
    nodes.forEach(node -> versions.put(idOf(node), node.getArtifact().getVersion()));
  }

  /** A failure is reported for the tests alone, since jobs do not need their dependencies. */
  JsonObject describe() {
    JsonObject tests = new JsonObject();
    try {
      tests.put("classpath", resolver.classpath(nodes));
      List<DependencyNode> added = addedBySurefire();
      tests.put("launcher", resolver.classpath(added));
      tests.put("longLived", new JsonArray(longLived(added)));
    } catch (RepositoryException error) {
      tests.put("failure", Failures.describe(error));
    }
    return tests;
  }

  /** Surefire brings the engines that its plugin names, or Jupiter's, and a launcher to match. */
  private List<DependencyNode> addedBySurefire() throws RepositoryException {
    List<DependencyNode> added = new ArrayList<>();
    Plugin surefire = project.getPlugin("org.apache.maven.plugins:maven-surefire-plugin");
    if (surefire != null) {
      for (org.apache.maven.model.Dependency named : surefire.getDependencies()) {
        if (named.getArtifactId().endsWith("-engine")) {
          add(named.getGroupId() + ":" + named.getArtifactId(), named.getVersion(), added);
        }
      }
    }
    // Sparkloop runs JUnit 3 through JUnit 4, which comes after it on the class path.
    if (versions.getOrDefault("junit:junit", "").startsWith("3.")) {
      versions.remove("junit:junit");
      add("junit:junit", "4.13.2", added);
    }
    add(JUPITER + "engine", versions.get(JUPITER + "api"), added);
    add(PLATFORM + "launcher", versions.get(PLATFORM + "engine"), added);
    return added;
  }

  private void add(String id, String version, List<DependencyNode> added)
      throws RepositoryException {
    if (version == null || versions.containsKey(id)) {
      return;
    }
    Dependency root = new Dependency(new DefaultArtifact(id + ":" + version), "compile");
    for (DependencyNode node : withDependencies(Collections.singletonList(root))) {
      if (versions.putIfAbsent(idOf(node), node.getArtifact().getVersion()) == null) {
        added.add(node);
      }
    }
  }

  /** The module's graph has each artifact once, so it does not show all that a library needs. */
  private Set<String> longLived(List<DependencyNode> added) throws RepositoryException {
    Set<String> ids = new TreeSet<>();
    List<Dependency> roots = new ArrayList<>();
    for (DependencyNode node : nodes) {
      if (node.getArtifact().getClassifier().isEmpty()
          && idOf(node).matches(request.text("tests.longLived"))) {
        roots.add(new Dependency(node.getArtifact(), "compile"));
        ids.add(idOf(node));
      }
    }
    try {
      withDependencies(roots).forEach(node -> ids.add(idOf(node)));
    } catch (RepositoryException unavailable) {
      // The pom may exclude just what cannot be had.
      for (DependencyNode node : nodes) {
        if (ids.contains(idOf(node))) {
          Resolver.flatten(node).forEach(below -> ids.add(idOf(below)));
        }
      }
    }
    added.forEach(node -> ids.add(idOf(node)));
    return ids;
  }

  private List<DependencyNode> withDependencies(List<Dependency> roots) throws RepositoryException {
    DependencyNode graph =
        resolver.collect(roots, resolver.managed(project), project.getRemoteProjectRepositories());
    return Resolver.flatten(graph);
  }

  private static String idOf(DependencyNode node) {
    return Resolver.id(node.getArtifact());
  }
}
