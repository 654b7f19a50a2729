package dev.sparkloop.runner.context;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.get;
import static dev.sparkloop.common.Reflect.isLoaded;
import static dev.sparkloop.common.Reflect.module;

import dev.sparkloop.runner.agent.Hooks;
import java.util.UUID;

/** Makes the numbers that explain() prints start from the beginning in each run. */
public final class Identifiers {
  private static final String EXPRESSION =
      "org.apache.spark.sql.catalyst.expressions.NamedExpression";
  private static final String PLAN = "org.apache.spark.sql.execution.SparkPlan";

  /**
   * An expression's id is its number and the id of its JVM. A new one for each run keeps an
   * expression that some cache still holds from being taken for a new one with the same number.
   */
  private static volatile UUID jvmId = UUID.randomUUID();

  private Identifiers() {}

  public static void addTo(Hooks hooks) {
    hooks.intercept(EXPRESSION + "$", "jvmId()", call -> jvmId);
  }

  static void restart() {
    jvmId = UUID.randomUUID();
    if (isLoaded(EXPRESSION + "$") && call(module(EXPRESSION), "jvmId") == jvmId) {
      call(get(module(EXPRESSION), "curId"), "set", 0L);
    }
    if (isLoaded(PLAN + "$")) {
      call(get(module(PLAN), "nextPlanId"), "set", 0);
    }
  }
}
