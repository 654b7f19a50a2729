package dev.sparkloop.compiler;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Works out which Java sources a change can reach.
 *
 * <p>Every type that javac meets in a source is either named in it, or reached from a named one
 * through supertypes and signatures. So a change spreads to each class whose API mentions a changed
 * class, and from there to each source that holds the name of one of them as a word. This also
 * covers a new class that takes over a name from an import.
 */
final class ApiChanges {
  private ApiChanges() {}

  /** The entry names of the classes that differ to other sources, or were added or removed. */
  static Set<String> between(Map<String, Content> before, Map<String, Content> after) {
    Set<String> changed = new HashSet<>(before.keySet());
    changed.addAll(after.keySet());
    changed.removeIf(
        name -> !name.endsWith(".class") || ClassApi.same(before.get(name), after.get(name)));
    return changed;
  }

  /** The words that mark a source as one to compile again. */
  static Set<String> wordsAffected(
      Set<String> changed, Map<String, Content> before, Map<String, Content> after) {
    Set<String> words = new HashSet<>();
    if (changed.isEmpty()) {
      return words;
    }
    Map<String, List<String>> mentionedBy = new HashMap<>();
    after.forEach(
        (name, content) -> {
          if (name.endsWith(".class")) {
            for (String mentioned : content.api().mentions) {
              mentionedBy.computeIfAbsent(mentioned, absent -> new ArrayList<>()).add(name);
            }
          }
        });
    Set<String> reached = new HashSet<>(changed);
    Deque<String> pending = new ArrayDeque<>(changed);
    while (!pending.isEmpty()) {
      String name = pending.pop();
      words.add(after.getOrDefault(name, before.get(name)).api().simpleName);
      for (String user : mentionedBy.getOrDefault(name, Collections.emptyList())) {
        if (reached.add(user)) {
          pending.push(user);
        }
      }
    }
    // An import of a whole package fails once the package's last class is gone.
    Set<String> emptied = packages(before);
    emptied.removeAll(packages(after));
    emptied.forEach(name -> words.add(name.substring(name.lastIndexOf('/') + 1)));
    return words;
  }

  private static Set<String> packages(Map<String, Content> files) {
    Set<String> packages = new HashSet<>();
    for (String name : files.keySet()) {
      if (name.endsWith(".class")) {
        packages.add(name.substring(0, Math.max(0, name.lastIndexOf('/'))));
      }
    }
    return packages;
  }
}
