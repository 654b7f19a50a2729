package dev.sparkloop.launcher.guest;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.follow;
import static dev.sparkloop.common.Reflect.get;
import static dev.sparkloop.common.Reflect.list;

import dev.sparkloop.launcher.rewrite.Host;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/**
 * What one run has going on inside Spark. It is known by the run's own local property, since a job
 * may well set a job group of its own.
 */
final class GuestWork {
  private final String id;
  private final Object context;
  private final GuestThreads threads;
  private final Set<Object> stopping = ConcurrentHashMap.newKeySet();

  GuestWork(String id, Object context, GuestThreads threads) {
    this.id = id;
    this.context = context;
    this.threads = threads;
  }

  static boolean belongsTo(String id, Object taskSetManager) {
    Properties properties = (Properties) follow(taskSetManager, "taskSet", "properties");
    return properties != null && id.equals(properties.getProperty(Host.RUN_PROPERTY));
  }

  /** Does not wait. */
  void cancel() {
    stopQueries();
    for (Object taskSet : taskSets()) {
      // A task set's priority is the id of its Spark job.
      call(context, "cancelJob", call(taskSet, "priority"), Host.KILL_REASON);
      // A job that sets its own job group has turned interrupts off.
      for (Object task : runningTasks(taskSet)) {
        if (stopping.add(task)) {
          call(context, "killTaskAttempt", task, true, Host.KILL_REASON);
        }
      }
    }
  }

  void stopQueries() {
    for (Object query : queries()) {
      if (stopping.add(query)) {
        Thread stopper = new Thread(() -> call(query, "stop"), "sparkloop-stop-query");
        stopper.setDaemon(true);
        stopper.start();
      }
    }
  }

  boolean isQuiet() {
    return taskSets().isEmpty() && queries().isEmpty();
  }

  /** The tasks that are done, and all the tasks, of the stages under way. */
  int[] countTasks() {
    int[] counts = {0, 0};
    for (Object taskSet : taskSets()) {
      counts[0] += (Integer) call(taskSet, "tasksSuccessful");
      counts[1] += (Integer) call(taskSet, "numTasks");
    }
    return counts;
  }

  /** A task set stays with the scheduler until its last task has really ended. */
  private List<Object> taskSets() {
    Object scheduler = call(context, "taskScheduler");
    List<Object> all = new ArrayList<>();
    synchronized (scheduler) {
      for (Object attempts : list(call(get(scheduler, "taskSetsByStageIdAndAttempt"), "values"))) {
        all.addAll(list(call(attempts, "values")));
      }
    }
    return all.stream().filter(taskSet -> belongsTo(id, taskSet)).collect(Collectors.toList());
  }

  private List<Object> runningTasks(Object taskSet) {
    synchronized (call(context, "taskScheduler")) {
      return list(call(taskSet, "runningTasksSet"));
    }
  }

  private List<Object> queries() {
    return threads.all().stream()
        .filter(
            thread -> thread.getClass().getSuperclass().getName().endsWith(".QueryExecutionThread"))
        .map(thread -> get(thread, "$outer"))
        .collect(Collectors.toList());
  }
}
