package dev.sparkloop.runner.context;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.get;

import dev.sparkloop.common.Threads;
import java.lang.ref.Reference;

/** Reaches into threads that outlive a run, such as those of Spark's and Scala's pools. */
final class ThreadLocals {
  private ThreadLocals() {}

  /** Makes every thread start again from the initial value. */
  static void clearEverywhere(Object threadLocal) {
    for (Thread thread : Threads.all()) {
      Object map = call(threadLocal, "getMap", thread);
      for (Object entry : map == null ? new Object[0] : (Object[]) get(map, "table")) {
        // Clearing the weak key is what the collector does, so it is safe from another thread.
        if (entry != null && ((Reference<?>) entry).get() == threadLocal) {
          ((Reference<?>) entry).clear();
        }
      }
    }
  }
}
