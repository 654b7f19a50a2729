package dev.sparkloop.maven;

import com.grack.nanojson.JsonObject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.maven.project.MavenProject;
import org.eclipse.aether.RepositoryException;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.graph.Dependency;
import org.eclipse.aether.graph.DependencyNode;
import org.eclipse.aether.repository.RemoteRepository;

/** A module's class paths: the compiler's, Spark's, the provided jars, and the job's own. */
final class Dependencies {
  private final Pattern sparkModule;
  private final Resolver resolver;
  private final MavenProject project;
  private final List<RemoteRepository> repositories;
  final DependencyNode graph;

  Dependencies(Request request, Resolver resolver, MavenProject project)
      throws RepositoryException {
    sparkModule = request.sparkModule();
    this.resolver = resolver;
    this.project = project;
    repositories = project.getRemoteProjectRepositories();
    // Test dependencies stay in the graph, because they take part in choosing versions.
    graph = resolver.collect(resolver.declared(project), resolver.managed(project), repositories);
  }

  /** The version that the module compiles against, or null. */
  String versionOf(String id) {
    for (DependencyNode node : Resolver.flatten(graph)) {
      if (Resolver.id(node.getArtifact()).equals(id)) {
        return node.getArtifact().getVersion();
      }
    }
    return null;
  }

  JsonObject describe() throws RepositoryException {
    List<DependencyNode> all = Resolver.flatten(graph);
    List<DependencyNode> outsideSpark = Resolver.flatten(graph, this::isSpark);
    List<DependencyNode> libraries = inScopes(outsideSpark, "compile", "runtime", "system");
    // No installation can supply a module that is built here.
    for (DependencyNode node : inScopes(outsideSpark, "provided")) {
      if (resolver.sibling(node.getArtifact()) != null) {
        libraries.add(node);
      }
    }
    JsonObject described = new JsonObject();
    described.put("compile", resolver.classpath(inScopes(all, "compile", "provided", "system")));
    described.put("libraries", resolver.classpath(libraries));
    DependencyNode provided = collectProvided(inScopes(all, "compile", "provided", "runtime"));
    described.put("provided", resolver.classpath(jarsToRunWith(provided, this::isSpark)));
    described.put("spark", describeSpark(provided));
    return described;
  }

  /** The graph of what this module, and the sibling modules among `nodes`, mark as provided. */
  private DependencyNode collectProvided(List<DependencyNode> nodes) throws RepositoryException {
    Map<String, Dependency> roots = new LinkedHashMap<>();
    addProvided(project, roots);
    for (DependencyNode node : nodes) {
      MavenProject sibling = resolver.sibling(node.getArtifact());
      if (sibling != null) {
        addProvided(sibling, roots);
      }
    }
    return collectForRunning(roots.values());
  }

  private void addProvided(MavenProject declaring, Map<String, Dependency> roots) {
    for (Dependency dependency : resolver.declared(declaring)) {
      if ("provided".equals(dependency.getScope())) {
        roots.putIfAbsent(Resolver.key(dependency.getArtifact()), dependency);
      }
    }
  }

  /** Null for a module with no Spark. */
  private JsonObject describeSpark(DependencyNode provided) throws RepositoryException {
    Map<String, Dependency> modules = new LinkedHashMap<>();
    addSparkModules(provided, modules);
    addSparkModules(graph, modules);
    if (modules.isEmpty()) {
      return null;
    }
    List<Artifact> roots = new ArrayList<>();
    modules.values().forEach(module -> roots.add(module.getArtifact()));
    try {
      return describeRuntime(SparkGraph.collect(resolver, roots, repositories));
    } catch (RepositoryException unavailable) {
      // The pom may exclude or replace just what cannot be had.
      return describeRuntime(collectForRunning(modules.values()));
    }
  }

  /** Spark's modules at any scope but test: those that `parent` names, then those of libraries. */
  private void addSparkModules(DependencyNode parent, Map<String, Dependency> modules) {
    List<DependencyNode> nodes = inScopes(parent.getChildren(), "compile", "provided", "runtime");
    for (DependencyNode node : nodes) {
      if (isSpark(node)) {
        modules.putIfAbsent(Resolver.key(node.getArtifact()), node.getDependency());
      }
    }
    nodes.removeIf(this::isSpark);
    nodes.forEach(library -> addSparkModules(library, modules));
  }

  private DependencyNode collectForRunning(Collection<Dependency> dependencies)
      throws RepositoryException {
    List<Dependency> roots = new ArrayList<>();
    dependencies.forEach(root -> roots.add(root.setScope("compile").setOptional(false)));
    return resolver.collect(roots, resolver.managed(project), repositories);
  }

  private List<DependencyNode> jarsToRunWith(DependencyNode root, Predicate<DependencyNode> prune) {
    List<DependencyNode> nodes = inScopes(Resolver.flatten(root, prune), "compile", "runtime");
    nodes.removeIf(node -> resolver.sibling(node.getArtifact()) != null);
    return nodes;
  }

  private JsonObject describeRuntime(DependencyNode root) throws RepositoryException {
    List<DependencyNode> nodes = jarsToRunWith(root, node -> false);
    for (DependencyNode node : nodes) {
      Matcher module = sparkModule.matcher(Resolver.id(node.getArtifact()));
      if (module.matches()) {
        JsonObject runtime = new JsonObject();
        runtime.put("version", node.getArtifact().getBaseVersion());
        runtime.put("scalaBinaryVersion", module.group(1));
        runtime.put("classpath", resolver.classpath(nodes));
        return runtime;
      }
    }
    return null;
  }

  private boolean isSpark(DependencyNode node) {
    Artifact artifact = node.getArtifact();
    return artifact.getClassifier().isEmpty()
        && sparkModule.matcher(Resolver.id(artifact)).matches();
  }

  static List<DependencyNode> inScopes(List<DependencyNode> nodes, String... scopes) {
    List<DependencyNode> chosen = new ArrayList<>(nodes);
    chosen.removeIf(node -> !Arrays.asList(scopes).contains(node.getDependency().getScope()));
    return chosen;
  }
}
