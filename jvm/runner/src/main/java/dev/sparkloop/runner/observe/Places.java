package dev.sparkloop.runner.observe;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.list;
import static dev.sparkloop.common.Reflect.orNull;

import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.internals.DatasetSchemas;
import dev.sparkloop.common.internals.ReadsAndWrites;
import dev.sparkloop.runner.agent.Hooks;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Finds what a run reads and writes: in the plans of its queries, and in the files that it commits.
 */
final class Places {
  private final Consumer<JsonObject> found;

  Places(Consumer<JsonObject> found) {
    this.found = found;
  }

  void addTo(Hooks hooks) {
    hooks
        .before(ReadsAndWrites.CREATE_FILE, call -> noteFile(call[0], call[1]))
        .before(ReadsAndWrites.CREATE_FILE_IN_CONTEXT, call -> noteFile(call[0], call[1]));
  }

  /** Asking a failed query for its plan could plan it again, which the job would see in its ids. */
  void note(Object event) {
    if (!ReadsAndWrites.QUERY_END.isInstance(event) || !ReadsAndWrites.FEATURE.isOn()) {
      return;
    }
    Object query = ReadsAndWrites.QUERY.call(event);
    if (query == null || orNull(ReadsAndWrites.FAILURE.call(event)) != null) {
      return;
    }
    report(Place.ofCommand(DatasetSchemas.ANALYZED.call(query)));
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    Deque<Object> nodes = new ArrayDeque<>();
    nodes.add(ReadsAndWrites.PHYSICAL_PLAN.call(query));
    for (Object node = nodes.poll(); node != null; node = nodes.poll()) {
      if (seen.add(node)) {
        report(Place.ofNode(node));
        addInnerPlans(node, nodes);
      }
    }
  }

  private static void addInnerPlans(Object node, Deque<Object> nodes) {
    nodes.addAll(list(ReadsAndWrites.CHILDREN.call(node)));
    nodes.addAll(list(ReadsAndWrites.SUBQUERIES.call(node)));
    if (ReadsAndWrites.ADAPTIVE.isInstance(node)) {
      nodes.add(ReadsAndWrites.FINAL_PLAN.call(node));
    } else if (ReadsAndWrites.STAGE.isInstance(node)) {
      nodes.add(ReadsAndWrites.STAGE_PLAN.call(node));
    } else if (ReadsAndWrites.CACHE_SCAN.isInstance(node)) {
      nodes.add(ReadsAndWrites.CACHED_PLAN.call(ReadsAndWrites.CACHE.call(node)));
    }
  }

  /** The format "files" stands for what Hadoop's committer has finished, such as saveAsTextFile. */
  private void noteFile(Object fileSystem, Object path) {
    String text = path.toString();
    String format = null;
    if (text.matches(".*/_delta_log/[^/]*\\.json[^/]*")) {
      format = "delta";
    } else if (text.matches(".*/metadata/[^/]*\\.metadata\\.json")) {
      format = "iceberg";
    } else if (text.endsWith("/_SUCCESS") && !text.contains("/.")) {
      format = "files";
    }
    if (format != null) {
      Object folder = call(call(fileSystem, "makeQualified", path), "getParent");
      JsonObject place =
          Place.of(true, format, format.equals("files") ? folder : call(folder, "getParent"));
      place.put("isCommit", true);
      report(place);
    }
  }

  private void report(JsonObject place) {
    if (place != null) {
      found.accept(place);
    }
  }
}
