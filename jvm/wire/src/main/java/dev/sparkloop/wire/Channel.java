package dev.sparkloop.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.grack.nanojson.JsonObject;
import com.grack.nanojson.JsonParser;
import com.grack.nanojson.JsonParserException;
import com.grack.nanojson.JsonWriter;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/**
 * The connection to the service: commands arrive on stdin as JSON lines, and frames leave on
 * stdout.
 *
 * <p>Child processes and native code write to the same stdout, so each frame starts with a random
 * marker and the service takes whatever lies between frames as plain output. A frame is the marker,
 * a kind byte, a 4-byte run number, a 2-byte length and the payload.
 */
public final class Channel {
  public static final byte STDOUT = 1;
  public static final byte STDERR = 2;
  private static final byte EVENT = 3;

  /** An empty frame, which shows by being written that the service is there. */
  private static final byte PROBE = 4;

  private static final int HEADER_BYTES = 7;

  /** A pipe keeps a write of this size whole when other processes write to it too. */
  private static final int MAX_FRAME_BYTES = 4096;

  private final byte[] marker;
  private final InputStream commands;
  private final OutputStream out;
  private final ByteBuffer frame = ByteBuffer.allocate(MAX_FRAME_BYTES);

  public Channel(String marker) {
    this(marker, new FileInputStream(FileDescriptor.in), new FileOutputStream(FileDescriptor.out));
    // Code that reads must not take commands. scala.Console keeps the stream that it first finds.
    System.setIn(new ByteArrayInputStream(new byte[0]));
  }

  Channel(String marker, InputStream commands, OutputStream out) {
    this.commands = commands;
    this.out = out;
    this.marker = marker.getBytes(US_ASCII);
  }

  public static JsonObject event(String type) {
    JsonObject event = new JsonObject();
    event.put("type", type);
    return event;
  }

  public void send(JsonObject event) {
    byte[] line = (JsonWriter.string(event) + "\n").getBytes(UTF_8);
    write(EVENT, 0, line, 0, line.length);
  }

  public synchronized void write(byte kind, int run, byte[] bytes, int offset, int length) {
    int room = MAX_FRAME_BYTES - marker.length - HEADER_BYTES;
    for (int done = 0; done < length; done += room) {
      if (!writeFrame(kind, run, bytes, offset + done, Math.min(room, length - done))) {
        // The reader of stdin notices the same loss, and ends the JVM.
        return;
      }
    }
  }

  /** Returns false if the service has gone. */
  private synchronized boolean writeFrame(byte kind, int run, byte[] bytes, int offset, int size) {
    frame.clear();
    frame.put(marker).put(kind).putInt(run).putShort((short) size);
    frame.put(bytes, offset, size);
    try {
      out.write(frame.array(), 0, frame.position());
      return true;
    } catch (IOException serviceGone) {
      return false;
    }
  }

  /**
   * Hands each command over on the calling thread. Returns at an empty line, or when the service
   * has gone.
   */
  public void readCommands(Consumer<JsonObject> handler) {
    InputStream source =
        File.separatorChar == '\\'
            ? new PolledInput(commands, () -> writeFrame(PROBE, 0, marker, 0, 0))
            : commands;
    BufferedReader in = new BufferedReader(new InputStreamReader(source, UTF_8));
    try {
      for (String line = in.readLine(); line != null && !line.isEmpty(); line = in.readLine()) {
        handler.accept(JsonParser.object().from(line));
      }
    } catch (IOException | JsonParserException serviceGone) {
      // A broken pipe or half a line means the same as the end of input.
    }
  }
}
