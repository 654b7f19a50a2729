package dev.sparkloop.maven;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import java.security.cert.CertificateException;
import java.util.LinkedHashSet;
import java.util.Set;
import javax.xml.stream.Location;
import javax.xml.stream.XMLStreamException;
import org.apache.maven.model.building.ModelProblem;
import org.apache.maven.project.ProjectBuildingException;
import org.apache.maven.project.ProjectBuildingResult;
import org.eclipse.aether.resolution.ArtifactResolutionException;
import org.eclipse.aether.resolution.ArtifactResult;

/** Maven's exceptions as data: a message, a place in a pom, the artifacts that are missing. */
final class Failures {
  private Failures() {}

  static JsonObject describe(Throwable error) {
    JsonObject failure = new JsonObject();
    failure.put("message", error.getMessage() == null ? error.toString() : error.getMessage());
    Set<String> missing = new LinkedHashSet<>();
    for (Throwable cause = error; cause != null; cause = cause.getCause()) {
      if (cause instanceof ProjectBuildingException) {
        addFirstProblem((ProjectBuildingException) cause, failure);
      } else if (cause instanceof ArtifactResolutionException) {
        for (ArtifactResult result : ((ArtifactResolutionException) cause).getResults()) {
          if (!result.isResolved()) {
            missing.add(
                Resolver.id(result.getRequest().getArtifact())
                    + ":"
                    + result.getRequest().getArtifact().getVersion());
            result.getExceptions().forEach(reason -> addReason(reason, failure));
          }
        }
      }
    }
    failure.put("missing", new JsonArray(missing));
    return failure;
  }

  /** Maven's own message may say no more than "transfer failed". */
  private static void addReason(Throwable reason, JsonObject failure) {
    String message = String.valueOf(reason.getMessage());
    Throwable root = reason;
    for (Throwable cause = reason; cause != null; cause = cause.getCause()) {
      root = cause;
      if (cause instanceof CertificateException) {
        failure.put("distrustingJdk", System.getProperty("java.home"));
      }
    }
    boolean isTold = root.getMessage() == null || message.contains(root.getMessage());
    failure.put("message", isTold ? message : message + ": " + root.getMessage());
  }

  private static void addFirstProblem(ProjectBuildingException error, JsonObject failure) {
    if (error.getResults() == null) {
      return;
    }
    for (ProjectBuildingResult result : error.getResults()) {
      for (ModelProblem problem : result.getProblems()) {
        if (problem.getSeverity() != ModelProblem.Severity.WARNING) {
          boolean hasSource = problem.getSource() != null && !problem.getSource().isEmpty();
          failure.put("message", problem.getMessage());
          failure.put("pom", hasSource ? problem.getSource() : String.valueOf(result.getPomFile()));
          failure.put("line", problem.getLineNumber());
          failure.put("column", problem.getColumnNumber());
          addXmlPlace(problem.getException(), failure);
          return;
        }
      }
    }
  }

  /** Maven 4 gives the place of a syntax error only in the parser's exception. */
  private static void addXmlPlace(Throwable error, JsonObject failure) {
    for (Throwable cause = error; cause != null; cause = cause.getCause()) {
      if (cause instanceof XMLStreamException) {
        Location place = ((XMLStreamException) cause).getLocation();
        if (place != null) {
          failure.put("line", place.getLineNumber());
          failure.put("column", place.getColumnNumber());
        }
      }
    }
  }
}
