package dev.sparkloop.common;

import java.util.Arrays;
import java.util.function.Predicate;

/** Tells a job's code, its dependencies included, from Spark's and the JDK's. */
public final class JobClasses {
  private final Predicate<String> isJobClass;

  public JobClasses(Predicate<String> isJobClass) {
    this.isJobClass = isJobClass;
  }

  public boolean contains(StackTraceElement frame) {
    return isJobClass.test(frame.getClassName());
  }

  public boolean areIn(StackTraceElement[] stack) {
    return Arrays.stream(stack).anyMatch(this::contains);
  }

  /** Whether the job itself, and not Spark on its behalf, made the current call into the JDK. */
  public boolean madeThisCall() {
    for (StackTraceElement frame : new Throwable().getStackTrace()) {
      if (contains(frame)) {
        return true;
      }
      if (!isPlatform(frame.getClassName())) {
        return false;
      }
    }
    return false;
  }

  /** Code that only carries a call: the JDK, Scala's library and our own. */
  public static boolean isPlatform(String className) {
    return className.matches("(java|javax|jdk|sun|com\\.sun|scala|dev\\.sparkloop)\\..*");
  }
}
