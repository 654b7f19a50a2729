package dev.sparkloop.runner.context;

import dev.sparkloop.common.internals.PlanIds;
import dev.sparkloop.runner.agent.Hooks;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** Makes the numbers that explain() prints start from the beginning in each run. */
public final class Identifiers {

  /**
   * An expression's id is its number and the id of its JVM. A new one for each run keeps an
   * expression that some cache still holds from being taken for a new one with the same number.
   */
  private static volatile UUID jvmId = UUID.randomUUID();

  private static long highestExpressionId;

  private Identifiers() {}

  public static void addTo(Hooks hooks) {
    hooks.intercept(PlanIds.JVM_ID, call -> jvmId);
  }

  /** Goes on after the ids of all earlier runs, so that their plans can be built upon. */
  static void resume() {
    if (PlanIds.FEATURE.isOn() && PlanIds.EXPRESSIONS.isLoaded()) {
      ((AtomicLong) PlanIds.NEXT_EXPRESSION_ID.getStatic())
          .accumulateAndGet(highestExpressionId, Math::max);
    }
  }

  static void restart() {
    jvmId = UUID.randomUUID();
    if (!PlanIds.FEATURE.isOn()) {
      return;
    }
    if (PlanIds.EXPRESSIONS.isLoaded()) {
      long reached = ((AtomicLong) PlanIds.NEXT_EXPRESSION_ID.getStatic()).getAndSet(0);
      highestExpressionId = Math.max(highestExpressionId, reached);
    }
    if (PlanIds.PLANS.isLoaded() && PlanIds.NEXT_PLAN_ID.exists()) {
      ((AtomicInteger) PlanIds.NEXT_PLAN_ID.getStatic()).set(0);
    }
  }
}
