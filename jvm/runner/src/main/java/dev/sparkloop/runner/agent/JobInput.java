package dev.sparkloop.runner.agent;

import com.grack.nanojson.JsonObject;
import dev.sparkloop.wire.Channel;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.Base64;

/**
 * A job's standard input. It asks the service for more only when the job reads, so that input which
 * the job does not want is left for the next command of the user's script.
 */
public final class JobInput extends InputStream {
  /** How long `available` waits for input that is on its way. */
  private static final long PEEK_MILLIS = 200;

  private final Channel channel;
  private ByteBuffer unread = ByteBuffer.allocate(0);
  private boolean isOpen = true;
  private boolean isAsking;
  private boolean hasReceived;
  private String failure;

  public JobInput(Channel channel) {
    this.channel = channel;
  }

  public synchronized void beginRun() {
    isOpen = true;
    failure = null;
  }

  /** Drops what the run has not read, so that the next one does not find it. */
  public void endRun() throws IOException, ReflectiveOperationException {
    synchronized (this) {
      close();
      isAsking = false;
      if (!hasReceived) {
        return;
      }
      hasReceived = false;
    }
    // Scala's readLine has one buffer for the life of the JVM.
    BufferedReader console =
        (BufferedReader) Class.forName("scala.Console").getMethod("in").invoke(null);
    while (console.ready()) {
      console.read();
    }
  }

  /** An answer with no bytes ends the input. */
  public synchronized void receive(JsonObject answer) {
    if (isAsking && isOpen) {
      unread = ByteBuffer.wrap(Base64.getDecoder().decode(answer.getString("base64", "")));
      failure = answer.getString("failure");
      isOpen = unread.hasRemaining();
      hasReceived |= isOpen;
    }
    isAsking = false;
    notifyAll();
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) == -1 ? -1 : one[0] & 0xff;
  }

  @Override
  public synchronized int read(byte[] bytes, int offset, int length) throws IOException {
    while (length > 0 && isOpen && !unread.hasRemaining()) {
      ask(0);
    }
    if (failure != null) {
      throw new IOException(failure);
    }
    int count = Math.min(length, unread.remaining());
    unread.get(bytes, offset, count);
    return count == 0 && length > 0 ? -1 : count;
  }

  @Override
  public synchronized int available() throws IOException {
    if (isOpen && !unread.hasRemaining() && !isAsking) {
      ask(PEEK_MILLIS);
    }
    return unread.remaining();
  }

  @Override
  public synchronized void close() {
    isOpen = false;
    unread = ByteBuffer.allocate(0);
    notifyAll();
  }

  private void ask(long millis) throws InterruptedIOException {
    if (!isAsking) {
      isAsking = true;
      channel.send(Channel.event("wantsInput"));
    }
    try {
      wait(millis);
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }
}
