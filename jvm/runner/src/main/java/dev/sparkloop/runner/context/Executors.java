package dev.sparkloop.runner.context;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.follow;

import java.util.List;
import java.util.Map;

/** Where the tasks of a shared context run. */
abstract class Executors {
  final Object context;

  Executors(Object context) {
    this.context = context;
  }

  /** From now on, tasks see the classes of these jars and of no earlier run. */
  final void beginRun(ClassLoader driverLoader, List<String> jars) {
    loadClassesFrom(driverLoader, jars);
    // The threads that read task results keep a serializer each, and it keeps a loader.
    Object resultGetter = follow(context, "taskScheduler", "taskResultGetter");
    ThreadLocals.clearEverywhere(call(resultGetter, "serializer"));
    ThreadLocals.clearEverywhere(call(resultGetter, "taskResultSerializer"));
  }

  abstract void loadClassesFrom(ClassLoader driverLoader, List<String> jars);

  abstract void forgetFetchedFiles();

  /** Interrupts the tasks that the scheduler has launched, and returns whether none is left. */
  final boolean endTasks() {
    Map<?, ?> tasks = (Map<?, ?>) follow(context, "taskScheduler", "taskIdToTaskSetManager");
    for (Object task : tasks.keySet()) {
      call(context, "killTaskAttempt", task, true, "the run has ended");
    }
    return tasks.isEmpty();
  }

  final void setSerializersLoader(ClassLoader loader) {
    Object env = call(context, "env");
    call(call(env, "serializer"), "setDefaultClassLoader", loader);
    call(call(env, "serializerManager"), "setDefaultClassLoader", loader);
  }
}
