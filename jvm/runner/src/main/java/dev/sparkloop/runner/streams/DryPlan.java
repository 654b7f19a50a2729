package dev.sparkloop.runner.streams;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.create;
import static dev.sparkloop.common.Reflect.list;
import static dev.sparkloop.common.Reflect.module;
import static dev.sparkloop.common.Reflect.type;

import dev.sparkloop.common.Reflect;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;

/** Plans a query as its first batch will be planned, with no source, sink or checkpoint. */
final class DryPlan {
  private static final List<String> CLOCKS =
      Arrays.asList("CurrentTimestamp", "LocalTimestamp", "CurrentDate");

  private DryPlan() {}

  /** It stops short of the executed plan, whose rules write into the checkpoint on Spark 4. */
  static Object of(Object query) {
    Class<?> execution = executionClass();
    Class<?>[] parameters = execution.getConstructors()[0].getParameterTypes();
    Object[] arguments = new Object[parameters.length];
    for (int index = 0; index < arguments.length; index++) {
      arguments[index] = argument(query, parameters[index], execution, index);
    }
    return call(create(execution, arguments), "sparkPlan");
  }

  /** Parents first, which is the order in which Spark numbers sources and stateful operators. */
  static List<Object> nodesOf(Object plan) {
    List<Object> nodes = new ArrayList<>();
    nodes.add(plan);
    for (Object child : list(call(plan, "children"))) {
      nodes.addAll(nodesOf(child));
    }
    return nodes;
  }

  private static Class<?> executionClass() {
    try {
      return type(StreamGuard.PACKAGES[0] + "IncrementalExecution");
    } catch (Reflect.Mismatch moved) {
      return type(StreamGuard.PACKAGES[1] + "IncrementalExecution");
    }
  }

  /** Each Spark has added parameters to the constructor, so they are filled by their types. */
  private static Object argument(Object query, Class<?> type, Class<?> execution, int index) {
    switch (type.getSimpleName()) {
      case "SparkSession":
        return call(query, "sparkSession");
      case "LogicalPlan":
        return withBatchClocks(call(query, "analyzedPlan"));
      case "OutputMode":
        return call(query, "outputMode");
      case "String":
        return "<unknown>";
      case "UUID":
        return UUID.randomUUID();
      case "long":
        return 0L;
      case "boolean":
        return false;
      case "Option":
        return module("scala.None");
      case "OffsetSeqMetadata":
        return call(module(type.getName()), "apply", "{}");
      case "WatermarkPropagator":
        return call(module(type.getName()), "noop");
      default:
        return call(module(execution.getName()), "$lessinit$greater$default$" + (index + 1));
    }
  }

  /** Left as it is, the current time would be folded to a constant and drop out of state keys. */
  private static Object withBatchClocks(Object plan) {
    Class<?> rule = type("scala.PartialFunction");
    InvocationHandler replace =
        (proxy, method, args) -> {
          if (!method.getName().equals("applyOrElse")) {
            throw new Reflect.Mismatch("A rule's " + method.getName() + "()", null);
          }
          return CLOCKS.contains(args[0].getClass().getSimpleName())
              ? batchClock(args[0])
              : args[0];
        };
    return call(
        plan,
        "transformAllExpressions",
        Proxy.newProxyInstance(rule.getClassLoader(), new Class<?>[] {rule}, replace));
  }

  private static Object batchClock(Object clock) {
    return create(
        type("org.apache.spark.sql.catalyst.expressions.CurrentBatchTimestamp"),
        0L,
        call(clock, "dataType"),
        create(type("scala.Some"), "UTC"));
  }
}
