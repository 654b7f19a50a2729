package dev.sparkloop.compiler;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What a compiler made of some sources. */
final class Compilation {
  /** Class files and what annotation processors wrote, by their names in the jar. */
  final Map<String, Content> files = new HashMap<>();

  final List<Problem> problems = new ArrayList<>();

  boolean failed() {
    return problems.stream().anyMatch(problem -> problem.isError);
  }
}
