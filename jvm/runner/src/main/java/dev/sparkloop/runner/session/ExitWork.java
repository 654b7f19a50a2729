package dev.sparkloop.runner.session;

import java.io.File;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** What the end of a JVM does for a job: it runs shutdown hooks, deletes files and drops MBeans. */
final class ExitWork {
  private final List<Thread> hooks = new CopyOnWriteArrayList<>();
  private final Deque<File> files = new ConcurrentLinkedDeque<>();
  private final Map<ObjectName, MBeanServer> managedBeans = new ConcurrentHashMap<>();

  void addManagedBean(MBeanServer server, ObjectName name) {
    managedBeans.put(name, server);
  }

  void addHook(Thread hook) {
    hooks.add(hook);
  }

  /**
   * Takes the file from the JVM, whose own end may come after the user has made the file again. The
   * last one is deleted first, so that a folder is empty when its turn comes.
   */
  void takeFile(File file) {
    files.addFirst(file);
  }

  void perform() throws InterruptedException {
    List<Thread> started = new ArrayList<>();
    for (Thread hook : hooks) {
      // The job may have taken a hook back itself.
      if (Runtime.getRuntime().removeShutdownHook(hook)) {
        hook.start();
        started.add(hook);
      }
    }
    for (Thread hook : started) {
      hook.join();
    }
    files.forEach(File::delete);
    files.clear();
    managedBeans.forEach(
        (name, server) -> {
          try {
            server.unregisterMBean(name);
          } catch (JMException gone) {
            // The job has taken it back itself.
          }
        });
  }

  /** The JVM is ending after all, and runs the hooks itself. */
  void giveFilesBack() {
    files.descendingIterator().forEachRemaining(File::deleteOnExit);
  }
}
