package dev.sparkloop.runner.observe;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.Wait;
import dev.sparkloop.common.internals.Core;
import dev.sparkloop.common.internals.Profiling;
import dev.sparkloop.runner.agent.Hooks;
import dev.sparkloop.wire.Channel;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.concurrent.Semaphore;

/** Listens to a SparkContext, and tells the service of its work twice a second at most. */
public final class Observer {
  private static final long BATCH_MILLIS = 500;

  private final Channel channel;
  private final Semaphore news = new Semaphore(0);
  private RunProfile work = new RunProfile();
  private final Places places = new Places(this::addPlace);
  private JsonArray newPlaces = new JsonArray();
  private WeakReference<Object> watched = new WeakReference<>(null);
  private boolean hasComplained;

  public Observer(Channel channel) {
    this.channel = channel;
    Thread sender = new Thread(this::sendBatches, "sparkloop-observer");
    sender.setDaemon(true);
    sender.start();
  }

  public void addTo(Hooks hooks) {
    places.addTo(hooks);
  }

  /** A context that is lent again already has the listener. */
  public void watch(Object context) {
    if (watched.get() == context) {
      return;
    }
    watched = new WeakReference<>(context);
    try {
      Class<?> listener = Profiling.LISTENER.load();
      Object proxy =
          Proxy.newProxyInstance(
              listener.getClassLoader(), new Class<?>[] {listener}, this::invoke);
      Profiling.ADD_LISTENER.call(Core.LISTENER_BUS.call(context), proxy);
    } catch (RuntimeException | LinkageError e) {
      complain(e);
    }
  }

  /** Late events about the run before are then not recognised, and are dropped. */
  public synchronized void beginRun() {
    work = new RunProfile();
    newPlaces = new JsonArray();
  }

  public synchronized void flush() {
    JsonArray changes = work.takeChanges();
    if (!changes.isEmpty()) {
      JsonObject event = Channel.event("work");
      event.put("changes", changes);
      channel.send(event);
    }
    if (!newPlaces.isEmpty()) {
      JsonObject event = Channel.event("places");
      event.put("places", newPlaces);
      newPlaces = new JsonArray();
      channel.send(event);
    }
  }

  private synchronized void addPlace(JsonObject place) {
    newPlaces.add(place);
    news.release();
  }

  private Object invoke(Object proxy, Method method, Object[] args) {
    switch (method.getName()) {
      case "equals":
        return proxy == args[0];
      case "hashCode":
        return System.identityHashCode(proxy);
      case "toString":
        return "Sparkloop's observer";
      case "onApplicationEnd":
        flush();
        return null;
      default:
        note(args[0]);
        return null;
    }
  }

  private synchronized void note(Object event) {
    try {
      if (Profiling.FEATURE.isOn() && work.note(event)) {
        news.release();
      }
      places.note(event);
    } catch (RuntimeException | LinkageError e) {
      complain(e);
    }
  }

  /** A Spark that is not built as expected must still run the job. */
  private synchronized void complain(Throwable e) {
    // A feature that is off has said so itself.
    if (!hasComplained && Profiling.FEATURE.isOn()) {
      JsonObject notice = Channel.event("notice");
      notice.put("text", "Progress and the report will have gaps: " + e + ".");
      channel.send(notice);
    }
    hasComplained = true;
  }

  private void sendBatches() {
    while (true) {
      news.acquireUninterruptibly();
      Wait.sleep(BATCH_MILLIS);
      news.drainPermits();
      flush();
    }
  }
}
