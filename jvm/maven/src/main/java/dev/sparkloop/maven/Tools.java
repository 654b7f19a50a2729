package dev.sparkloop.maven;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;
import org.eclipse.aether.RepositoryException;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.graph.Dependency;
import org.eclipse.aether.graph.DependencyNode;
import org.eclipse.aether.graph.Exclusion;
import org.eclipse.aether.repository.RemoteRepository;

/** What the warm compiler needs for a module: annotation processors, scalac, its plugins, Zinc. */
final class Tools {
  private static final String[] SCALA_PLUGINS = {"scala-maven-plugin", "maven-scala-plugin"};

  private final Request request;
  private final Resolver resolver;
  private final MavenProject project;
  private final List<RemoteRepository> repositories = new ArrayList<>();

  Tools(Request request, Resolver resolver, MavenProject project) {
    this.request = request;
    this.resolver = resolver;
    this.project = project;
    repositories.addAll(project.getRemoteProjectRepositories());
    repositories.addAll(project.getRemotePluginRepositories());
  }

  static Xpp3Dom configuration(Plugin plugin, PluginExecution execution) {
    Object own = execution.getConfiguration();
    Object found = own == null ? plugin.getConfiguration() : own;
    return found == null ? new Xpp3Dom("configuration") : (Xpp3Dom) found;
  }

  JsonObject describe(Dependencies dependencies) {
    JsonObject tools = new JsonObject();
    // Maven's plugins may manage with other artifacts, so a failure only rules out the warm
    // compiler.
    try {
      Xpp3Dom javac = configurationOf("compile", "maven-compiler-plugin");
      tools.put("processors", withDependencies(listed(javac, "annotationProcessorPaths")));
    } catch (RepositoryException error) {
      tools.put("processorsFailure", Failures.describe(error));
    }
    Xpp3Dom scalac = configurationOf("compile", SCALA_PLUGINS);
    if (scalac == null && !request.text("tests").isEmpty()) {
      scalac = configurationOf("testCompile", SCALA_PLUGINS);
    }
    try {
      tools.put("scala", scalac == null ? null : describeScala(scalac, dependencies));
    } catch (RepositoryException error) {
      tools.put("scalaFailure", Failures.describe(error));
    }
    return tools;
  }

  /** Null for a version of Scala that the warm compiler does not take. */
  private JsonObject describeScala(Xpp3Dom configuration, Dependencies dependencies)
      throws RepositoryException {
    String version = text(configuration, "scalaVersion", null);
    if (version == null) {
      version = project.getProperties().getProperty("scala.version");
    }
    if (version == null || !version.matches("\\d+\\.\\d+\\.\\d+.*")) {
      version = dependencies.versionOf("org.scala-lang:scala3-library_3");
    }
    if (version == null) {
      version = dependencies.versionOf("org.scala-lang:scala-library");
    }
    if (version == null || request.forScala(version, "compiler").length == 0) {
      return null;
    }
    JsonObject scala = new JsonObject();
    scala.put("version", version);
    scala.put("zinc", withDependencies(named(request.list("zinc"))));
    scala.put("compiler", withDependencies(named(request.forScala(version, "compiler"))));
    scala.put("bridge", alone(named(request.forScala(version, "bridge"))));
    scala.put("plugins", alone(listed(configuration, "compilerPlugins")));
    return scala;
  }

  private Xpp3Dom configurationOf(String goal, String... artifactIds) {
    for (Plugin plugin : project.getBuildPlugins()) {
      for (PluginExecution execution : plugin.getExecutions()) {
        if (Arrays.asList(artifactIds).contains(plugin.getArtifactId())
            && execution.getGoals().contains(goal)
            && !"none".equals(execution.getPhase())) {
          return configuration(plugin, execution);
        }
      }
    }
    return null;
  }

  private List<Dependency> listed(Xpp3Dom configuration, String name) {
    List<Dependency> listed = new ArrayList<>();
    Xpp3Dom list = configuration == null ? null : configuration.getChild(name);
    for (Xpp3Dom item : list == null ? new Xpp3Dom[0] : list.getChildren()) {
      String group = text(item, "groupId", "");
      String artifact = text(item, "artifactId", "");
      String version = text(item, "version", managedVersion(group + ":" + artifact));
      String classifier = text(item, "classifier", "");
      Artifact coordinates = new DefaultArtifact(group, artifact, classifier, "jar", version);
      listed.add(new Dependency(coordinates, "compile"));
    }
    return listed;
  }

  private String managedVersion(String id) {
    for (Dependency managed : resolver.managed(project)) {
      if (Resolver.id(managed.getArtifact()).equals(id)) {
        return managed.getArtifact().getVersion();
      }
    }
    return "";
  }

  private static String text(Xpp3Dom parent, String name, String otherwise) {
    Xpp3Dom child = parent.getChild(name);
    return child == null || child.getValue() == null ? otherwise : child.getValue();
  }

  private static List<Dependency> named(String... coordinates) {
    List<Dependency> named = new ArrayList<>();
    for (String one : coordinates) {
      String[] parts = one.split(":");
      String classifier = parts.length > 3 ? parts[3] : "";
      Artifact artifact = new DefaultArtifact(parts[0], parts[1], classifier, "jar", parts[2]);
      named.add(new Dependency(artifact, "compile"));
    }
    return named;
  }

  private JsonArray alone(List<Dependency> roots) throws RepositoryException {
    List<Exclusion> all = Collections.singletonList(new Exclusion("*", "*", "*", "*"));
    roots.replaceAll(root -> root.setExclusions(all));
    return withDependencies(roots);
  }

  private JsonArray withDependencies(List<Dependency> roots) throws RepositoryException {
    DependencyNode graph = resolver.collect(roots, Collections.emptyList(), repositories);
    return resolver.classpath(Dependencies.inScopes(Resolver.flatten(graph), "compile", "runtime"));
  }
}
