package dev.sparkloop.launcher.guest;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.follow;
import static dev.sparkloop.common.Reflect.get;
import static dev.sparkloop.common.Reflect.list;
import static dev.sparkloop.common.Reflect.type;

import dev.sparkloop.launcher.rewrite.JobLoader;
import java.util.Map;

/** Objects of a job's classes that JVM-wide registries would hand to later jobs. */
final class Leftovers {
  private Leftovers() {}

  static void remove(Object context, JobLoader loader) {
    for (Object listener : list(follow(context, "listenerBus", "listeners"))) {
      if (listener.getClass().getClassLoader() == loader) {
        call(context, "removeSparkListener", listener);
      }
    }
    Object fileSystems = get(type("org.apache.hadoop.fs.FileSystem"), "CACHE");
    synchronized (fileSystems) {
      ((Map<?, ?>) get(fileSystems, "map"))
          .values()
          .removeIf(fileSystem -> fileSystem.getClass().getClassLoader() == loader);
    }
    loader.forgetDrivers();
  }
}
