package dev.sparkloop.runner.tests;

import com.grack.nanojson.JsonObject;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** What to run. src/runner/tests/test-request.ts describes the fields. */
public final class TestRequest {
  public final List<String> folders;
  public final List<String> projectClasses;
  public final String classPath;
  public final boolean listsOnly;

  final JsonObject systemProperties;
  final List<JsonObject> frameworks = new ArrayList<>();

  /** Null unless coverage is measured. */
  final JsonObject coverage;

  /** For each class that may be a suite, globs for the names of its tests. None means all. */
  final Map<String, List<String>> classes = new LinkedHashMap<>();

  public TestRequest(JsonObject json) {
    folders = strings(json, "folders");
    projectClasses = strings(json, "projectClasses");
    classPath = json.getString("classPath");
    listsOnly = json.getBoolean("listsOnly");
    systemProperties = json.getObject("systemProperties");
    coverage = json.getObject("coverage");
    json.getArray("frameworks").forEach(framework -> frameworks.add((JsonObject) framework));
    for (Object entry : json.getArray("classes")) {
      classes.put(((JsonObject) entry).getString("name"), strings((JsonObject) entry, "tests"));
    }
  }

  /** A glob may name one case of a parameterised test, but JUnit chooses among whole methods. */
  static boolean matches(List<String> globs, String name) {
    return globs.isEmpty()
        || globs.stream()
            .anyMatch(
                glob ->
                    name.matches(regexOf(glob)) || methodOf(name).matches(regexOf(methodOf(glob))));
  }

  static String regexOf(String glob) {
    return Arrays.stream(glob.split("\\*", -1))
        .map(Pattern::quote)
        .collect(Collectors.joining(".*", "(?s)", ""));
  }

  static List<String> strings(JsonObject json, String key) {
    List<String> strings = new ArrayList<>();
    if (json.has(key)) {
      json.getArray(key).forEach(item -> strings.add((String) item));
    }
    return strings;
  }

  /** Leaves out the parameters and the case, as in parses(int)[2]. */
  private static String methodOf(String name) {
    return name.replaceFirst("(?s)^(\\p{javaJavaIdentifierPart}+)[(\\[].*", "$1");
  }
}
