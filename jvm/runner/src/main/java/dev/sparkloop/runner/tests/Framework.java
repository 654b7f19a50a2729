package dev.sparkloop.runner.tests;

import java.util.List;
import java.util.Map;

/** A launcher of tests. Each picks its own suites from the classes that it is given. */
interface Framework {
  /** Reports the suites, and their tests if that runs none of their code. */
  void list(Map<Class<?>, List<String>> classes) throws Exception;

  /** Each class comes with globs for the names of its tests, or with none for all of them. */
  void run(Map<Class<?>, List<String>> classes) throws Exception;
}
