package dev.sparkloop.runner.data;

import static dev.sparkloop.common.Reflect.list;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.internals.DatasetSchemas;
import dev.sparkloop.wire.Channel;
import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;

/**
 * For each call in a run's code, the last Dataset that it was made on and the last that it gave.
 */
public final class Steps {
  private static final int MAX_STEPS = 10_000;
  private static final int MAX_HIDDEN_DEPTH = 50;
  private static final int MAX_HIDDEN_WIDTH = 200;

  /** A run of tests may use several JVMs, each with steps of its own. */
  final String id = Long.toHexString(System.nanoTime());

  private final boolean mayBeAnalyzedLater = DatasetSchemas.IS_ANALYZED_LATER.exists();
  private final Columns columns = new Columns();
  private final Map<String, Side> inputs = new LinkedHashMap<>();
  private final Map<String, Side> outputs = new LinkedHashMap<>();
  private final Map<Object, Shape> shapes = new WeakHashMap<>();

  /** Once the job has ended, its Datasets can no longer take memory that it needs. */
  private final List<Object> held = new ArrayList<>();

  private long notes;
  private boolean isCut;

  /** What is known of one Dataset, without a reference to it. */
  private static final class Shape {
    List<Integer> ranges;
    Set<String> hidden;
    boolean hasLookedForHidden;
  }

  /** The input or the output of one call. */
  private static final class Side {
    SoftReference<Object> dataset;
    Shape shape;
    long order;
    boolean varies;
  }

  /** Returns whether a schema has been added or changed. */
  synchronized boolean note(Object dataset, String site, boolean isOutput) {
    Map<String, Side> sides = isOutput ? outputs : inputs;
    Side side = sides.get(site);
    if (side != null && side.dataset.get() == dataset) {
      side.order = ++notes;
      return false;
    }
    Object plan = planOf(dataset);
    Shape shape =
        plan == null || (side == null && sides.size() == MAX_STEPS) ? null : shapeOf(dataset, plan);
    if (shape == null || shape.ranges == null) {
      isCut |= plan != null;
      // An earlier Dataset of this call must not pass for its last.
      return sides.remove(site) != null;
    }
    boolean isNews = side == null || !side.shape.ranges.equals(shape.ranges);
    if (side == null) {
      side = new Side();
      sides.put(site, side);
    } else {
      side.varies |= isNews;
    }
    side.dataset = new SoftReference<>(dataset);
    side.shape = shape;
    side.order = ++notes;
    return isNews;
  }

  /** The Dataset, or null if the JVM has needed its memory. */
  synchronized Object find(String site, boolean isOutput) {
    Side side = (isOutput ? outputs : inputs).get(site);
    return side == null ? null : side.dataset.get();
  }

  synchronized void hold() {
    inputs.values().forEach(side -> held.add(side.dataset.get()));
    outputs.values().forEach(side -> held.add(side.dataset.get()));
  }

  /** The event that tells all so far, or null if there is nothing to tell. */
  synchronized JsonObject describe() {
    if (notes == 0 && !isCut) {
      return null;
    }
    Map<String, JsonObject> steps = new HashMap<>();
    inputs.forEach((site, side) -> stepAt(site, steps).put("input", describe(side)));
    outputs.forEach((site, side) -> stepAt(site, steps).put("output", describe(side)));
    JsonObject event = Channel.event("datasets");
    event.put("id", id);
    event.put("columns", new JsonArray(columns.described));
    event.put("steps", new JsonArray(steps.values()));
    event.put("isCut", isCut);
    return event;
  }

  private static JsonObject stepAt(String site, Map<String, JsonObject> steps) {
    return steps.computeIfAbsent(site, any -> JsonObject.builder().value("site", site).done());
  }

  private JsonObject describe(Side side) {
    Shape shape = side.shape;
    Object dataset = side.dataset.get();
    if (!shape.hasLookedForHidden && dataset != null) {
      shape.hidden = hiddenIn(planOf(dataset));
      shape.hasLookedForHidden = true;
    }
    JsonObject described = new JsonObject();
    described.put("ranges", shape.ranges);
    described.put("order", side.order);
    described.put("varies", side.varies);
    if (shape.hidden != null) {
      described.put("hidden", shape.hidden);
    }
    return described;
  }

  private Shape shapeOf(Object dataset, Object plan) {
    Shape shape = shapes.get(dataset);
    if (shape == null) {
      shape = new Shape();
      shape.ranges = columns.rangesOf(DatasetSchemas.SCHEMA.call(plan));
      shapes.put(dataset, shape);
    }
    return shape;
  }

  /** Null for a mock, a Dataset of Spark Connect, and one that has not been analyzed. */
  private Object planOf(Object dataset) {
    Object query =
        DatasetSchemas.DATASET.isInstance(dataset) ? DatasetSchemas.QUERY.get(dataset) : null;
    return query == null
            || (mayBeAnalyzedLater && (Boolean) DatasetSchemas.IS_ANALYZED_LATER.call(query))
        ? null
        : DatasetSchemas.ANALYZED.call(query);
  }

  /**
   * The columns that earlier steps dropped, which a filter or a sort may still name. Null if they
   * are too many to list.
   */
  private static Set<String> hiddenIn(Object plan) {
    List<String> shown = namesOf(plan);
    Set<String> hidden = new LinkedHashSet<>();
    Object node = plan;
    for (int depth = 0; depth < MAX_HIDDEN_DEPTH; depth++) {
      List<Object> children = list(DatasetSchemas.CHILDREN.call(node));
      if (children.size() != 1) {
        shown.forEach(hidden::remove);
        return hidden;
      }
      node = children.get(0);
      hidden.addAll(namesOf(node));
      if (hidden.size() > MAX_HIDDEN_WIDTH) {
        break;
      }
    }
    return null;
  }

  private static List<String> namesOf(Object plan) {
    return Arrays.asList(
        (String[]) DatasetSchemas.FIELD_NAMES.call(DatasetSchemas.SCHEMA.call(plan)));
  }
}
