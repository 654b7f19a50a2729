package dev.sparkloop.compiler;

import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.function.BiPredicate;

/** Follows which source uses which, as far as their words tell. */
final class SourceGraph {
  private SourceGraph() {}

  static boolean namesClassOf(Source user, Source used) {
    return !Collections.disjoint(user.words(), used.declaredNames());
  }

  /** The sources on a way from one of `users` to one of `used`, without the latter. */
  static Set<Source> between(
      Collection<Source> sources,
      Set<Source> users,
      Set<Source> used,
      BiPredicate<Source, Source> uses) {
    Set<Source> below = closure(users, sources, uses);
    Set<Source> between = closure(used, below, (lower, upper) -> uses.test(upper, lower));
    between.removeAll(used);
    return between;
  }

  private static Set<Source> closure(
      Set<Source> start, Collection<Source> among, BiPredicate<Source, Source> leadsTo) {
    Set<Source> reached = new HashSet<>(start);
    Set<Source> newest = start;
    while (!newest.isEmpty()) {
      Set<Source> next = new HashSet<>();
      for (Source from : newest) {
        for (Source to : among) {
          if (!reached.contains(to) && leadsTo.test(from, to)) {
            reached.add(to);
            next.add(to);
          }
        }
      }
      newest = next;
    }
    return reached;
  }
}
