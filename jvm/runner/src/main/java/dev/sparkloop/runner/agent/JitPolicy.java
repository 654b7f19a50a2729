package dev.sparkloop.runner.agent;

import dev.sparkloop.common.UnsafeAccess;

/**
 * Has HotSpot profile only the methods that are very hot.
 *
 * <p>HotSpot first compiles a method with profiling (tier 3), which makes it two or three times
 * slower until the optimising compiler takes over (tier 4). A small job leaves thousands of Spark's
 * methods in that state. HotSpot also has a tier 2, with no profiling, from which a method moves on
 * when it is called often. It uses that only while more than Tier3DelayOn methods wait for tier 4.
 * With -1 it always does, but the command line takes no negative value. Only speed depends on this.
 */
public final class JitPolicy {
  private static final long DEFAULT_DELAY = 5;

  private static String whyUnchanged;

  private JitPolicy() {}

  static void profileLate() {
    whyUnchanged = change();
  }

  /** Call this between runs, when stderr leads to the session's log. */
  public static void logIfUnchanged() {
    if (whyUnchanged != null) {
      System.err.println(
          "This JVM keeps its usual JIT policy, so edits are slower: " + whyUnchanged);
    }
  }

  /** Returns null, or the reason why this JVM keeps its usual policy. */
  private static String change() {
    // In these JVMs the flag has 64 bits.
    if (!System.getProperty("java.specification.version").matches("1[1-9]|2[01]")
        || !System.getProperty("java.vm.name").contains("64-Bit Server VM")) {
      return "it is not a 64-bit HotSpot of Java 11 to 21";
    }
    try {
      long address = HotSpotFlags.addressOf("Tier3DelayOn");
      if (UnsafeAccess.longAt(address) != DEFAULT_DELAY) {
        return "its options set Tier3DelayOn";
      }
      UnsafeAccess.setLongAt(address, -1);
      return null;
    } catch (RuntimeException | LinkageError e) {
      return e.toString();
    }
  }
}
