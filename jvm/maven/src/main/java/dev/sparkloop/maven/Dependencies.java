package dev.sparkloop.maven;

import com.grack.nanojson.JsonObject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.maven.project.MavenProject;
import org.eclipse.aether.RepositoryException;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.graph.Dependency;
import org.eclipse.aether.graph.DependencyNode;
import org.eclipse.aether.repository.RemoteRepository;

/** A module's class paths: the compiler's, a Spark installation's, and the job's own. */
final class Dependencies {
  /** The modules in the jars folder of a Spark distribution. Connectors are not among them. */
  private static final Pattern SPARK_MODULE =
      Pattern.compile(
          "org\\.apache\\.spark:spark-(?:core|sql|sql-api|catalyst|hive|hive-thriftserver|streaming"
              + "|mllib|mllib-local|graphx|repl|launcher|kvstore|network-common|network-shuffle"
              + "|unsafe|tags|sketch|common-utils|common-utils-java|variant|pipelines|yarn"
              + "|kubernetes|mesos)_(\\d\\.\\d+)");

  private final Resolver resolver;
  private final MavenProject project;
  private final List<RemoteRepository> repositories;
  private final DependencyNode graph;

  Dependencies(Resolver resolver, MavenProject project) throws RepositoryException {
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
    List<DependencyNode> outsideSpark =
        Resolver.flatten(graph, node -> isSpark(node.getArtifact()));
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
    described.put("spark", describeSpark(inScopes(all, "compile", "provided", "runtime")));
    return described;
  }

  private JsonObject describeSpark(List<DependencyNode> nodes) throws RepositoryException {
    Map<String, Dependency> supplied = new LinkedHashMap<>();
    addProvided(project, supplied);
    addSparkModules(graph, supplied);
    for (DependencyNode node : nodes) {
      MavenProject sibling = resolver.sibling(node.getArtifact());
      if (sibling != null) {
        addProvided(sibling, supplied);
      }
    }
    List<Dependency> roots = new ArrayList<>();
    supplied.values().forEach(root -> roots.add(root.setScope("compile").setOptional(false)));
    try {
      return describeRuntime(asInstalled(roots));
    } catch (RepositoryException unavailable) {
      // The pom may exclude or replace just what cannot be had.
      return describeRuntime(resolver.collect(roots, resolver.managed(project), repositories));
    }
  }

  /** Spark's modules at any scope but test, also where a library brings them. */
  private static void addSparkModules(DependencyNode parent, Map<String, Dependency> supplied) {
    for (DependencyNode node : inScopes(parent.getChildren(), "compile", "provided", "runtime")) {
      if (isSpark(node.getArtifact())) {
        supplied.putIfAbsent(key(node.getArtifact()), node.getDependency());
      } else {
        addSparkModules(node, supplied);
      }
    }
  }

  private void addProvided(MavenProject declaring, Map<String, Dependency> supplied) {
    for (Dependency dependency : resolver.declared(declaring)) {
      if ("provided".equals(dependency.getScope())) {
        supplied.putIfAbsent(key(dependency.getArtifact()), dependency);
      }
    }
  }

  /**
   * An installation has the versions that Spark's own build chose, whatever the job's pom manages
   * or excludes. Only what the pom itself marks as provided can take their place.
   */
  private DependencyNode asInstalled(List<Dependency> roots) throws RepositoryException {
    List<Dependency> spark = new ArrayList<>();
    List<Dependency> others = new ArrayList<>();
    for (Dependency root : roots) {
      if (isSpark(root.getArtifact())) {
        spark.add(root.setExclusions(null));
      } else {
        others.add(root);
      }
    }
    List<Dependency> versions = new ArrayList<>();
    if (!spark.isEmpty()) {
      for (Dependency managed : resolver.managed(spark.get(0).getArtifact(), repositories)) {
        // A parent pom may manage the default Scala, though its modules name the one they need.
        if (!managed.getArtifact().getGroupId().equals("org.scala-lang")
            || spark.get(0).getArtifact().getArtifactId().endsWith(scalaSuffix(managed))) {
          versions.add(pinned(managed.getArtifact()));
        }
      }
    }
    DependencyNode sparkAlone = resolver.collect(spark, versions, repositories);
    if (others.isEmpty()) {
      return sparkAlone;
    }
    versions.clear();
    Resolver.flatten(sparkAlone).forEach(node -> versions.add(pinned(node.getArtifact())));
    spark.addAll(others);
    return resolver.collect(spark, versions, repositories);
  }

  private JsonObject describeRuntime(DependencyNode root) throws RepositoryException {
    List<DependencyNode> nodes = inScopes(Resolver.flatten(root), "compile", "runtime");
    nodes.removeIf(node -> resolver.sibling(node.getArtifact()) != null);
    for (DependencyNode node : nodes) {
      Matcher module = SPARK_MODULE.matcher(Resolver.id(node.getArtifact()));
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

  /** The scope keeps Maven 4 from dropping what Spark's parent pom manages as provided. */
  private static Dependency pinned(Artifact artifact) {
    return new Dependency(artifact, "compile", null);
  }

  private static String scalaSuffix(Dependency scala) {
    return scala.getArtifact().getVersion().replaceFirst("^(\\d+\\.\\d+).*", "_$1");
  }

  private static String key(Artifact artifact) {
    return Resolver.id(artifact) + ":" + artifact.getClassifier();
  }

  private static boolean isSpark(Artifact artifact) {
    return artifact.getClassifier().isEmpty()
        && SPARK_MODULE.matcher(Resolver.id(artifact)).matches();
  }

  static List<DependencyNode> inScopes(List<DependencyNode> nodes, String... scopes) {
    List<DependencyNode> chosen = new ArrayList<>(nodes);
    chosen.removeIf(node -> !Arrays.asList(scopes).contains(node.getDependency().getScope()));
    return chosen;
  }
}
