package dev.sparkloop.launcher.guest;

import dev.sparkloop.launcher.rewrite.Host;
import dev.sparkloop.launcher.rewrite.JobLoader;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Local properties are the one thing that Spark carries to every thread that works for a query, and
 * it reads them just before it submits a job. So the run's classes follow its properties.
 */
final class PropertiesTap extends InheritableThreadLocal<Properties> {
  private final AtomicReference<ThreadLocal<Properties>> next = new AtomicReference<>();
  private final String id;
  private final JobLoader loader;
  private final TaskClasses taskClasses;

  PropertiesTap(String id, JobLoader loader, TaskClasses taskClasses) {
    this.id = id;
    this.loader = loader;
    this.taskClasses = taskClasses;
  }

  @Override
  public Properties get() {
    Properties properties = next.get().get();
    if (areOwn(properties)) {
      taskClasses.claimThread();
    }
    return properties;
  }

  @Override
  public void set(Properties properties) {
    next.get().set(properties);
    Thread thread = Thread.currentThread();
    if (areOwn(properties) && JobLoader.of(thread) != loader) {
      thread.setContextClassLoader(loader);
    }
  }

  @Override
  public void remove() {
    next.get().remove();
  }

  private boolean areOwn(Properties properties) {
    return properties != null && id.equals(properties.getProperty(Host.RUN_PROPERTY));
  }
}
