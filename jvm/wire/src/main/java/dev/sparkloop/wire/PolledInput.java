package dev.sparkloop.wire;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.BooleanSupplier;

/**
 * Reads only what has already arrived. On Windows, a thread that waits in a read of standard input
 * blocks every other use of that handle, and a native library may use it as it loads.
 */
final class PolledInput extends FilterInputStream {
  /** Commands come in bursts, so the pause grows from the least while none does. */
  private static final long LONGEST_PAUSE_MILLIS = 15;

  private static final int PAUSES_PER_CHECK = 64;

  private final BooleanSupplier isWriterAlive;

  /** A pipe that has been closed looks like an empty one, so the end is found by asking. */
  PolledInput(InputStream in, BooleanSupplier isWriterAlive) {
    super(in);
    this.isWriterAlive = isWriterAlive;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    for (long pauses = 1; in.available() == 0; pauses++) {
      if (pauses % PAUSES_PER_CHECK == 0 && !isWriterAlive.getAsBoolean()) {
        return -1;
      }
      try {
        Thread.sleep(Math.min(pauses, LONGEST_PAUSE_MILLIS));
      } catch (InterruptedException ignored) {
        // A job may interrupt every thread that it finds, and this one must go on reading.
      }
    }
    return in.read(bytes, offset, Math.min(length, in.available()));
  }
}
