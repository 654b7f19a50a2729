package dev.sparkloop.launcher.guest;

import dev.sparkloop.common.Reflect;
import java.lang.reflect.Proxy;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Puts a tap in front of what a field of Spark's holds. Runs overlap and end in any order, and each
 * may have its own copy of these classes, so taps know each other by name alone: a tap, or its
 * proxy's handler, has a field "next" with an AtomicReference to what it stands in front of.
 */
final class Splice {
  private Splice() {}

  /** Gives the step that takes the tap out again. */
  static Runnable insert(Object owner, String field, Object tap) {
    synchronized (owner.getClass()) {
      nextOf(tap).set(Reflect.get(owner, field));
      Reflect.set(owner, field, tap);
    }
    return () -> remove(owner, field, tap);
  }

  /** What the field holds behind all taps. */
  static Object original(Object owner, String field) {
    Object link = Reflect.get(owner, field);
    while (link.getClass().getName().startsWith("dev.sparkloop.")) {
      link = nextOf(link).get();
    }
    return link;
  }

  private static void remove(Object owner, String field, Object tap) {
    synchronized (owner.getClass()) {
      Object link = Reflect.get(owner, field);
      if (link == tap) {
        Reflect.set(owner, field, nextOf(tap).get());
        return;
      }
      while (nextOf(link).get() != tap) {
        link = nextOf(link).get();
      }
      nextOf(link).set(nextOf(tap).get());
    }
  }

  @SuppressWarnings("unchecked")
  private static AtomicReference<Object> nextOf(Object tap) {
    Object holder = Proxy.isProxyClass(tap.getClass()) ? Proxy.getInvocationHandler(tap) : tap;
    return (AtomicReference<Object>) Reflect.get(holder, "next");
  }
}
