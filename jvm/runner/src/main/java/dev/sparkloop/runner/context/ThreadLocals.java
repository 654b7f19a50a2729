package dev.sparkloop.runner.context;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.get;

import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Reaches into threads that outlive a run, such as those of Spark's and Scala's pools. */
public final class ThreadLocals {
  private ThreadLocals() {}

  /** Makes every thread start again from the initial value. */
  static void clearEverywhere(Object threadLocal) {
    for (Thread thread : allThreads()) {
      Object map = call(threadLocal, "getMap", thread);
      for (Object entry : map == null ? new Object[0] : (Object[]) get(map, "table")) {
        // Clearing the weak key is what the collector does, so it is safe from another thread.
        if (entry != null && ((Reference<?>) entry).get() == threadLocal) {
          ((Reference<?>) entry).clear();
        }
      }
    }
  }

  public static List<Thread> allThreads() {
    ThreadGroup root = Thread.currentThread().getThreadGroup();
    while (root.getParent() != null) {
      root = root.getParent();
    }
    Thread[] threads = new Thread[root.activeCount() * 2 + 16];
    return new ArrayList<>(Arrays.asList(threads).subList(0, root.enumerate(threads)));
  }
}
