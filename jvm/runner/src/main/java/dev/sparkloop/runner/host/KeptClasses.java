package dev.sparkloop.runner.host;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;

/**
 * Lets SQL use the views and functions that jars have left in the session. A jar's classes are kept
 * for only as long as something in the session refers to them.
 */
final class KeptClasses {
  private final Deque<WeakReference<ClassLoader>> newestFirst = new ConcurrentLinkedDeque<>();

  void add(ClassLoader loader) {
    newestFirst.removeIf(reference -> reference.get() == null);
    newestFirst.addFirst(new WeakReference<>(loader));
  }

  /** A new loader each time, because the JVM remembers what a loader once answered. */
  ClassLoader over(ClassLoader parent) {
    List<WeakReference<ClassLoader>> references = new ArrayList<>(newestFirst);
    return new ClassLoader(parent) {
      @Override
      protected Class<?> findClass(String name) throws ClassNotFoundException {
        for (WeakReference<ClassLoader> reference : references) {
          ClassLoader loader = reference.get();
          try {
            if (loader != null) {
              return loader.loadClass(name);
            }
          } catch (ClassNotFoundException elsewhere) {
            // An earlier jar may have it.
          }
        }
        throw new ClassNotFoundException(name);
      }
    };
  }
}
