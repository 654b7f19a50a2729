package dev.sparkloop.maven;

import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Properties;
import java.util.regex.Pattern;
import org.apache.maven.execution.MavenSession;

/** What the service asks of a build tool. src/project/build/tool/request.ts describes the keys. */
final class Request {
  private final Properties values = new Properties();

  private Request() {}

  static Request of(MavenSession session) {
    Request request = new Request();
    String folder = session.getUserProperties().getProperty("sparkloop.reports");
    try (Reader reader = Files.newBufferedReader(Paths.get(folder, "request.properties"))) {
      request.values.load(reader);
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
    return request;
  }

  String[] list(String key) {
    String value = values.getProperty(key, "");
    return value.isEmpty() ? new String[0] : value.split(",");
  }

  /** Empty for a key that the request lacks. */
  String text(String key) {
    return values.getProperty(key, "");
  }

  Pattern sparkModule() {
    return Pattern.compile(values.getProperty("spark.module"));
  }

  /** The artifacts of a part, "compiler" or "bridge". None for a version that no row is for. */
  String[] forScala(String version, String part) {
    for (int row = 0; values.containsKey("scala." + row + ".versions"); row++) {
      if (version.matches(values.getProperty("scala." + row + ".versions"))) {
        return values
            .getProperty("scala." + row + "." + part)
            .replace("VERSION", version)
            .split(",");
      }
    }
    return new String[0];
  }
}
