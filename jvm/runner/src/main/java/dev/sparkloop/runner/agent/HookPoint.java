package dev.sparkloop.runner.agent;

import java.util.function.BiPredicate;

/** The methods of one class that call one of {@link Hooks#HANDLERS}. */
final class HookPoint {
  /** What a handler can do to the method. */
  enum Power {
    WATCH,
    /** A result other than null is returned in place of running the method. */
    REPLACE_RESULT,
    /** The method goes on with what the handler has left in the array of arguments. */
    REPLACE_ARGUMENTS
  }

  final String className;

  /** Takes a method's name and descriptor. */
  final BiPredicate<String, String> selects;

  final int handlerIndex;
  final Power power;

  /** Runs if the hook could be written into no method. */
  final Runnable onMiss;

  HookPoint(
      String className,
      BiPredicate<String, String> selects,
      int handlerIndex,
      Power power,
      Runnable onMiss) {
    this.className = className;
    this.selects = selects;
    this.handlerIndex = handlerIndex;
    this.power = power;
    this.onMiss = onMiss;
  }
}
