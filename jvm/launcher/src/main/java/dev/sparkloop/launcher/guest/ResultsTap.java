package dev.sparkloop.launcher.guest;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.follow;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.atomic.AtomicReference;

/**
 * A few threads read the results of everyone's tasks, each with serializers that keep the loader
 * they were made with. For a result of this run they get ones that know its classes.
 */
final class ResultsTap implements InvocationHandler {
  private final AtomicReference<Object> next = new AtomicReference<>();
  private final String id;
  private final Object getter;
  private final ClassLoader loader;

  private ResultsTap(String id, Object getter, ClassLoader loader) {
    this.id = id;
    this.getter = getter;
    this.loader = loader;
  }

  /** Gives the step that takes the tap out again. */
  static Runnable insert(String id, Object context, ClassLoader loader) {
    Object getter = follow(context, "taskScheduler", "taskResultGetter");
    ResultsTap tap = new ResultsTap(id, getter, loader);
    Object pool = Proxy.newProxyInstance(null, new Class<?>[] {ExecutorService.class}, tap);
    return Splice.insert(getter, "getTaskResultExecutor", pool);
  }

  @Override
  public Object invoke(Object proxy, Method method, Object[] args) throws Throwable {
    if (method.getName().equals("execute") && isOwn(args[0])) {
      Runnable reading = (Runnable) args[0];
      args[0] = (Runnable) () -> read(reading);
    }
    try {
      return method.invoke(next.get(), args);
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }

  private boolean isOwn(Object reading) throws IllegalAccessException {
    for (Field field : reading.getClass().getDeclaredFields()) {
      if (field.getType().getName().equals("org.apache.spark.scheduler.TaskSetManager")) {
        field.setAccessible(true);
        return GuestWork.belongsTo(id, field.get(reading));
      }
    }
    return false;
  }

  private void read(Runnable reading) {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    ThreadLocal<?> forTasks = (ThreadLocal<?>) call(getter, "serializer");
    ThreadLocal<?> forValues = (ThreadLocal<?>) call(getter, "taskResultSerializer");
    thread.setContextClassLoader(loader);
    try {
      forTasks.remove();
      forValues.remove();
      reading.run();
    } finally {
      forTasks.remove();
      forValues.remove();
      thread.setContextClassLoader(before);
    }
  }
}
