package dev.sparkloop.maven;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import com.grack.nanojson.JsonWriter;
import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import javax.inject.Inject;
import javax.inject.Named;
import javax.inject.Singleton;
import org.apache.maven.AbstractMavenLifecycleParticipant;
import org.apache.maven.MavenExecutionException;
import org.apache.maven.execution.MavenExecutionRequest;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Build;
import org.apache.maven.model.Organization;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.Resource;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;
import org.eclipse.aether.RepositoryException;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.artifact.Artifact;

/** Describes the reactor once Maven has read it, and stops Maven before any plugin is fetched. */
@Named("sparkloop")
@Singleton
public final class ModelReporter extends AbstractMavenLifecycleParticipant {
  /** Other properties are left out, since settings.xml may put passwords among them. */
  private static final String BUILD_PROPERTIES =
      "maven\\.(compiler|main|resources)\\..*|project\\.build\\.sourceEncoding|encoding"
          + "|addScalacArgs|addJavacArgs"
          // The parameters of Surefire and of ScalaTest's plugin.
          + "|maven\\.test\\..*|surefire\\..*|skipTests|argLine|test|groups|excludedGroups"
          + "|forkCount|forkMode|reuseForks|enableAssertions|tagsTo(In|Ex)clude|config|suffixes"
          + "|(s|membersOnlyS|wildcardS)uites|spanScaleFactor";

  private final RepositorySystem system;

  @Inject
  public ModelReporter(RepositorySystem system) {
    this.system = system;
  }

  @Override
  public void afterProjectsRead(MavenSession session) throws MavenExecutionException {
    Properties properties = session.getUserProperties();
    if (!properties.containsKey("sparkloop.model")) {
      return;
    }
    Resolver resolver = new Resolver(system, session);
    Request request = Request.of(session);
    session.getProjects().forEach(project -> announceSpark(project, request));
    JsonArray modules = new JsonArray();
    for (MavenProject project : session.getProjects()) {
      modules.add(describe(project, session, request, resolver));
    }
    JsonObject model = new JsonObject();
    model.put("mavenVersion", session.getSystemProperties().getProperty("maven.version", ""));
    model.put("inputs", Report.array(inputs(session, resolver), File::getAbsolutePath));
    model.put("modules", modules);
    Report.write(properties.getProperty("sparkloop.reports"), "model.json", model);
    throw new MavenExecutionException(
        "Sparkloop has read the project and stops Maven here. Nothing is wrong.", (File) null);
  }

  /**
   * Says which Spark a pom names before it is downloaded, since that decides which JDK is needed.
   */
  private static void announceSpark(MavenProject project, Request request) {
    project.getDependencies().stream()
        .filter(dependency -> !"test".equals(dependency.getScope()))
        .map(one -> one.getGroupId() + ":" + one.getArtifactId() + ":" + one.getVersion())
        .filter(named -> request.sparkModule().matcher(named).lookingAt())
        .findFirst()
        .ifPresent(
            named -> System.out.println("[sparkloop:spark] " + named + " " + project.getBasedir()));
  }

  private static JsonObject describe(
      MavenProject project, MavenSession session, Request request, Resolver resolver) {
    Build build = project.getBuild();
    JsonObject module = new JsonObject();
    module.put("id", Resolver.id(project));
    module.put("version", project.getVersion());
    module.put("name", project.getName());
    Organization organization = project.getOrganization();
    module.put("organization", organization == null ? null : organization.getName());
    module.put("packaging", project.getPackaging());
    module.put("pom", project.getFile().getAbsolutePath());
    module.put("buildDirectory", build.getDirectory());
    module.put("outputDirectory", build.getOutputDirectory());
    module.put("testOutputDirectory", build.getTestOutputDirectory());
    module.put("finalName", build.getFinalName());
    module.put("sourceRoots", new JsonArray(project.getCompileSourceRoots()));
    module.put("resources", Report.array(build.getResources(), ModelReporter::describe));
    module.put("testSourceRoots", new JsonArray(project.getTestCompileSourceRoots()));
    module.put("testResources", Report.array(build.getTestResources(), ModelReporter::describe));
    module.put("filters", new JsonArray(build.getFilters()));
    module.put("properties", buildProperties(project, session));
    module.put("executions", executions(project));
    if (!"pom".equals(project.getPackaging())) {
      try {
        Dependencies dependencies = new Dependencies(request, resolver, project);
        module.put("dependencies", dependencies.describe());
        module.put("tools", new Tools(request, resolver, project).describe(dependencies));
        if (!request.text("tests").isEmpty()) {
          JsonObject tests =
              new TestDependencies(request, resolver, project, dependencies.graph).describe();
          tests.put("userProperties", userProperties(session));
          tests.put("localRepository", session.getLocalRepository().getBasedir());
          module.put("tests", tests);
        }
      } catch (RepositoryException error) {
        // The other modules may still be of use.
        module.put("unresolved", Failures.describe(error));
      }
    }
    return module;
  }

  private static JsonObject describe(Resource resource) {
    return JsonObject.builder()
        .value("directory", resource.getDirectory())
        .value("targetPath", resource.getTargetPath())
        .value("filtering", resource.isFiltering())
        .array("includes", resource.getIncludes())
        .array("excludes", resource.getExcludes())
        .done();
  }

  private static JsonObject buildProperties(MavenProject project, MavenSession session) {
    Properties all = new Properties();
    all.putAll(project.getProperties());
    all.putAll(session.getSystemProperties());
    all.putAll(session.getUserProperties());
    JsonObject chosen = new JsonObject();
    // Surefire fills in a property that its argLine names as @{name}.
    String late = all.getProperty("argLine") + JsonWriter.string(executions(project));
    for (String name : all.stringPropertyNames()) {
      if (name.matches(BUILD_PROPERTIES) || late.contains("@{" + name + "}")) {
        chosen.put(name, all.getProperty(name));
      }
    }
    return chosen;
  }

  /** Those of the command line and of .mvn/maven.config, which Surefire passes on to tests. */
  private static JsonObject userProperties(MavenSession session) {
    JsonObject properties = new JsonObject();
    for (String name : session.getUserProperties().stringPropertyNames()) {
      if (!name.matches("sparkloop\\..*|maven\\.ext\\.class\\.path")) {
        properties.put(name, session.getUserProperties().getProperty(name));
      }
    }
    return properties;
  }

  private static JsonArray executions(MavenProject project) {
    JsonArray executions = new JsonArray();
    for (Plugin plugin : project.getBuildPlugins()) {
      plugin
          .getExecutions()
          .forEach(
              execution -> {
                for (String goal : execution.getGoals()) {
                  JsonObject entry = new JsonObject();
                  entry.put("plugin", plugin.getArtifactId());
                  entry.put("version", plugin.getVersion());
                  entry.put("id", execution.getId());
                  entry.put("goal", goal);
                  entry.put("phase", execution.getPhase());
                  entry.put("configuration", describe(Tools.configuration(plugin, execution)));
                  executions.add(entry);
                }
              });
    }
    return executions;
  }

  private static JsonObject describe(Xpp3Dom element) {
    JsonArray children = new JsonArray();
    for (Xpp3Dom child : element.getChildren()) {
      children.add(describe(child));
    }
    JsonObject described = new JsonObject();
    described.put("name", element.getName());
    described.put("value", element.getValue() == null ? "" : element.getValue());
    described.put(
        "attributes",
        Report.array(Arrays.asList(element.getAttributeNames()), element::getAttribute));
    described.put("children", children);
    return described;
  }

  /** The files whose change may change this answer. They need not exist. */
  private static Set<File> inputs(MavenSession session, Resolver resolver) {
    MavenExecutionRequest request = session.getRequest();
    List<File> files = new ArrayList<>();
    files.add(request.getUserSettingsFile());
    files.add(request.getGlobalSettingsFile());
    for (MavenProject module : session.getProjects()) {
      for (MavenProject project = module; project != null; project = project.getParent()) {
        files.add(project.getFile() == null ? resolver.installedPom(project) : project.getFile());
        files.addAll(ActivationFiles.of(project, module));
      }
    }
    for (Artifact snapshot : resolver.snapshots()) {
      files.add(snapshot.getFile());
    }
    files.removeIf(file -> file == null);
    return new TreeSet<>(files);
  }
}
