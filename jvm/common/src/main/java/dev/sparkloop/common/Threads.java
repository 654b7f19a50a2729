package dev.sparkloop.common;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Lists threads without the pause that taking all their stacks costs. */
public final class Threads {
  private Threads() {}

  public static List<Thread> all() {
    ThreadGroup root = Thread.currentThread().getThreadGroup();
    while (root.getParent() != null) {
      root = root.getParent();
    }
    Thread[] threads = new Thread[root.activeCount() * 2 + 16];
    return new ArrayList<>(Arrays.asList(threads).subList(0, root.enumerate(threads)));
  }
}
