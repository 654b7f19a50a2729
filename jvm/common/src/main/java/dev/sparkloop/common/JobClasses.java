package dev.sparkloop.common;

import java.util.Arrays;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Tells a job's code, its dependencies included, from Spark's and the JDK's. */
public final class JobClasses {
  private static final Pattern PLATFORM =
      Pattern.compile("(java|javax|jdk|sun|com\\.sun|scala|dev\\.sparkloop)\\.");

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
    return madeThisCallTo("java.");
  }

  /** The same for a call into a library, whose classes have names that start as given. */
  public boolean madeThisCallTo(String library) {
    for (StackTraceElement frame : new Throwable().getStackTrace()) {
      if (contains(frame)) {
        return true;
      }
      // What a class does as it is initialised happens once in any JVM, whoever touched it first.
      if (frame.getMethodName().equals("<clinit>")) {
        return false;
      }
      if (!isPlatform(frame.getClassName()) && !frame.getClassName().startsWith(library)) {
        return false;
      }
    }
    return false;
  }

  /** Code that only carries a call: the JDK, Scala's library and our own. */
  public static boolean isPlatform(String className) {
    return PLATFORM.matcher(className).lookingAt();
  }
}
