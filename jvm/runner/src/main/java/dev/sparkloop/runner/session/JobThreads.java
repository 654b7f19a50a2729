package dev.sparkloop.runner.session;

import dev.sparkloop.common.JobClasses;
import dev.sparkloop.common.Threads;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;

/**
 * The threads of one run: which keep it alive, and which would go on with its work after its end.
 */
final class JobThreads {
  private static final long JOIN_MILLIS = 100;

  private final JobClasses classes;
  private final Set<Thread> earlier = new HashSet<>();
  private final Set<Thread> startedByJob =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

  JobThreads(JobClasses classes) {
    this.classes = classes;
  }

  void noteEarlierThreads() {
    earlier.addAll(Threads.all());
  }

  void add(Thread thread) {
    startedByJob.add(thread);
  }

  /** A JVM lives until its last thread that is not a daemon has ended. */
  void awaitNonDaemons(BooleanSupplier giveUp) {
    while (!giveUp.getAsBoolean()) {
      Thread next =
          Threads.all().stream()
              .filter(thread -> !thread.isDaemon() && !earlier.contains(thread))
              .findFirst()
              .orElse(null);
      if (next == null) {
        return;
      }
      try {
        next.join(JOIN_MILLIS);
      } catch (InterruptedException ignored) {
        // A job may interrupt every thread that it finds, and this one must go on waiting.
      }
    }
  }

  /** Holds back, and returns false, while an interrupt could leave a class or context half made. */
  boolean interrupt() {
    Thread[] threads = startedByJob.toArray(new Thread[0]);
    for (Thread thread : threads) {
      if (any(thread.getStackTrace(), this::isSparkStarting)) {
        return false;
      }
    }
    Arrays.stream(threads).forEach(Thread::interrupt);
    return true;
  }

  /**
   * A thread that was called by Spark may hold its locks or a task's core, and so cannot be left.
   */
  boolean canParkCurrent() {
    return !any(
        new Throwable().getStackTrace(),
        frame ->
            !classes.contains(frame)
                && !JobClasses.isPlatform(frame.getClassName())
                && !frame
                    .getClassName()
                    .matches("org\\.apache\\.spark\\.(deploy\\.|util\\.CommandLine).*"));
  }

  /** A thread that the job started and that could go on with its work, or null. */
  Thread ownLeftover() {
    Map<Thread, StackTraceElement[]> stacks = new HashMap<>();
    for (Thread thread : startedByJob.toArray(new Thread[0])) {
      stacks.put(thread, thread.getStackTrace());
    }
    return leftover(stacks);
  }

  /** The same among all threads, such as those of Spark's tasks. */
  Thread anyLeftover() {
    return leftover(Thread.getAllStackTraces());
  }

  private Thread leftover(Map<Thread, StackTraceElement[]> stacks) {
    for (Thread thread : stacks.keySet()) {
      StackTraceElement[] stack = stacks.get(thread);
      boolean mayRunJobCode = startedByJob.contains(thread) && !isHarmless(thread, stack);
      if (!any(stack, JobThreads::isParkedExit) && (mayRunJobCode || classes.areIn(stack))) {
        return thread;
      }
    }
    return null;
  }

  /** A pool's worker with no work and no timer has nobody left to give it any. */
  private static boolean isHarmless(Thread thread, StackTraceElement[] stack) {
    ThreadGroup group = thread.getThreadGroup();
    boolean isJdksOwn =
        group == null || group.getParent() == null || group.getName().startsWith("Innocuous");
    boolean isIdleWorker =
        any(stack, frame -> frame.getMethodName().equals("getTask"))
            && !any(stack, frame -> frame.getClassName().endsWith("DelayedWorkQueue"));
    return isJdksOwn || isIdleWorker || stack.length == 0 || thread instanceof ForkJoinWorkerThread;
  }

  private static boolean isParkedExit(StackTraceElement frame) {
    return frame.getClassName().equals(JobRun.class.getName())
        && frame.getMethodName().equals("exit");
  }

  private boolean isSparkStarting(StackTraceElement frame) {
    String method = frame.getMethodName();
    return method.equals("<clinit>")
        ? !classes.contains(frame)
        : frame.getClassName().startsWith("org.apache.spark.SparkContext")
            && method.matches("<init>|getOrCreate|stop");
  }

  private static boolean any(StackTraceElement[] stack, Predicate<StackTraceElement> test) {
    return Arrays.stream(stack).anyMatch(test);
  }
}
