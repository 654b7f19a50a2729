package dev.sparkloop.maven;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import java.io.File;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.inject.Named;
import javax.inject.Singleton;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.eventspy.AbstractEventSpy;
import org.apache.maven.execution.ExecutionEvent;
import org.apache.maven.execution.MavenExecutionRequest;
import org.apache.maven.execution.MavenExecutionResult;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;
import org.eclipse.aether.RepositoryEvent;

/** Tells what Maven is doing as it goes, and at the end what it made or why it failed. */
@Named("sparkloop")
@Singleton
public final class BuildSpy extends AbstractEventSpy {
  private static final String PROGRESS = "[sparkloop] ";

  private final Map<String, Map<File, String>> jarsBeforeBundling = new HashMap<>();
  private final Map<String, List<File>> bundles = new HashMap<>();
  private String reports;

  @Override
  public synchronized void onEvent(Object event) {
    if (event instanceof MavenExecutionRequest) {
      reports =
          ((MavenExecutionRequest) event).getUserProperties().getProperty("sparkloop.reports");
    } else if (event instanceof RepositoryEvent) {
      RepositoryEvent transfer = (RepositoryEvent) event;
      if (transfer.getType() == RepositoryEvent.EventType.ARTIFACT_DOWNLOADED
          && transfer.getException() == null
          && transfer.getFile() != null) {
        System.out.println("[sparkloop:downloaded] " + transfer.getFile().length());
      }
    } else if (event instanceof ExecutionEvent) {
      onExecution((ExecutionEvent) event);
    } else if (event instanceof MavenExecutionResult && reports != null) {
      Report.write(reports, "outcome.json", describe((MavenExecutionResult) event));
    }
  }

  /** Bundling plugins name their jars in many ways and need not attach them, so watch the files. */
  private void onExecution(ExecutionEvent event) {
    if (event.getMojoExecution() == null) {
      return;
    }
    String plugin = event.getMojoExecution().getArtifactId();
    String id = Resolver.id(event.getProject());
    boolean bundling = plugin.matches("maven-(shade|assembly)-plugin");
    if (event.getType() == ExecutionEvent.Type.MojoStarted) {
      System.out.println(
          PROGRESS + "Running " + plugin + " in " + event.getProject().getArtifactId());
      if (bundling) {
        jarsBeforeBundling.put(id, jars(event));
      }
    } else if (event.getType() == ExecutionEvent.Type.MojoSucceeded && bundling) {
      Map<File, String> made = jars(event);
      made.entrySet().removeAll(jarsBeforeBundling.get(id).entrySet());
      made.keySet().removeIf(jar -> jar.getName().startsWith("original-"));
      bundles.computeIfAbsent(id, absent -> new ArrayList<>()).addAll(made.keySet());
    }
  }

  private static Map<File, String> jars(ExecutionEvent event) {
    MavenProject project = event.getProject();
    List<File> files = new ArrayList<>();
    List<File> places = new ArrayList<>();
    places.add(new File(project.getBuild().getDirectory()));
    Xpp3Dom configuration = event.getMojoExecution().getConfiguration();
    for (String name : new String[] {"outputFile", "outputDirectory"}) {
      Xpp3Dom setting = configuration == null ? null : configuration.getChild(name);
      if (setting != null && setting.getValue() != null) {
        places.add(project.getBasedir().toPath().resolve(setting.getValue()).toFile());
      }
    }
    for (File place : places) {
      File[] inside = place.listFiles((folder, name) -> name.endsWith(".jar"));
      Collections.addAll(files, inside == null ? new File[] {place} : inside);
    }
    Map<File, String> stamps = new TreeMap<>();
    for (File file : files) {
      if (file.isFile()) {
        stamps.put(file, file.lastModified() + " " + file.length());
      }
    }
    return stamps;
  }

  private JsonObject describe(MavenExecutionResult result) {
    JsonObject outcome = new JsonObject();
    outcome.put("failures", Report.array(result.getExceptions(), Failures::describe));
    outcome.put(
        "modules",
        result.hasExceptions()
            ? new JsonArray()
            : Report.array(result.getTopologicallySortedProjects(), this::describe));
    return outcome;
  }

  private JsonObject describe(MavenProject project) {
    List<Artifact> artifacts = new ArrayList<>(project.getAttachedArtifacts());
    artifacts.add(project.getArtifact());
    JsonObject byClassifier = new JsonObject();
    for (Artifact artifact : artifacts) {
      if (artifact.getFile() != null && artifact.getFile().getName().endsWith(".jar")) {
        String classifier = artifact.hasClassifier() ? artifact.getClassifier() : "";
        byClassifier.put(classifier, artifact.getFile().getAbsolutePath());
      }
    }
    String id = Resolver.id(project);
    List<File> made = bundles.getOrDefault(id, Collections.emptyList());
    JsonObject module = new JsonObject();
    module.put("id", id);
    module.put("sourceRoots", new JsonArray(project.getCompileSourceRoots()));
    module.put("jars", byClassifier);
    module.put("bundles", Report.array(made, File::getAbsolutePath));
    return module;
  }
}
