package dev.sparkloop.runner.data;

import com.grack.nanojson.JsonArray;
import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.Wait;
import dev.sparkloop.common.internals.DatasetSchemas;
import dev.sparkloop.runner.agent.Hooks;
import dev.sparkloop.runner.agent.Lifeline;
import dev.sparkloop.runner.agent.Reports;
import dev.sparkloop.wire.Channel;
import java.util.concurrent.Semaphore;

/** Notes the Datasets of the current run, and tells the service their columns. */
public final class DatasetNotes {
  /** A run that takes longer tells what it has reached. */
  private static final long BATCH_MILLIS = 3000;

  private static final Semaphore NEWS = new Semaphore(0);
  private static volatile boolean isNoting;
  private static volatile Steps steps;

  private final Channel channel;
  private final OwnCode ownCode;

  public DatasetNotes(Channel channel) {
    this.channel = channel;
    ownCode = new OwnCode(new Reports(channel)::notice);
    Lifeline.daemon("sparkloop-dataset-notes", this::sendBatches);
  }

  /** Rewritten classes call this before they call a method of a Dataset. */
  public static void used(Object dataset, String site) {
    note(dataset, site, false);
  }

  /** Rewritten classes call this with what a call has returned. */
  public static void made(Object dataset, String site) {
    note(dataset, site, true);
  }

  public void addTo(Hooks hooks) {
    ownCode.addTo(hooks);
  }

  /** Takes the paths of the project's classes, or null for a run whose Datasets are not noted. */
  public synchronized void beginRun(JsonArray ownPaths) {
    steps = null;
    isNoting = ownPaths != null;
    ownCode.isIn(ownPaths);
  }

  /**
   * Sends the run's notes, and gives them for previews. They are null if it has used no Dataset.
   */
  public synchronized Steps endRun() {
    isNoting = false;
    ownCode.isIn(null);
    send();
    Steps ended = steps;
    steps = null;
    if (ended != null) {
      ended.hold();
    }
    return ended;
  }

  private static void note(Object dataset, String site, boolean isOutput) {
    try {
      if (isNoting && DatasetSchemas.FEATURE.isOn() && current().note(dataset, site, isOutput)) {
        NEWS.release();
      }
    } catch (RuntimeException | LinkageError e) {
      giveUp(e);
    }
  }

  private static synchronized Steps current() {
    if (steps == null) {
      steps = new Steps();
    }
    return steps;
  }

  private synchronized void send() {
    try {
      JsonObject event = steps == null || !DatasetSchemas.FEATURE.isOn() ? null : steps.describe();
      if (event != null) {
        channel.send(event);
      }
    } catch (RuntimeException | LinkageError e) {
      giveUp(e);
    }
  }

  /** The job must go on whatever happens here. */
  private static void giveUp(Throwable cause) {
    DatasetSchemas.FEATURE.turnOff("a schema could not be read (" + cause + ")");
  }

  private void sendBatches() {
    while (true) {
      NEWS.acquireUninterruptibly();
      Wait.sleep(BATCH_MILLIS);
      NEWS.drainPermits();
      send();
    }
  }
}
