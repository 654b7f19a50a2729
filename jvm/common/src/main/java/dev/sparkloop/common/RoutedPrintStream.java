package dev.sparkloop.common;

import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UnsupportedEncodingException;
import java.nio.charset.Charset;

/**
 * Stands in for System.out or System.err for the life of a JVM. Scala's Console and loggers keep
 * the stream that they first saw, so the stream stays and its destination changes.
 */
public final class RoutedPrintStream extends PrintStream {
  /** Decides, at each call, whose output this is. */
  public interface Destination {
    void write(byte[] bytes, int offset, int length);

    /** The job closed the stream. Later jobs still need it. */
    void close();
  }

  private final Destination destination;

  /** The name is "stdout" or "stderr". Text is encoded as the JVM's own stream would encode it. */
  public RoutedPrintStream(String name, Destination destination)
      throws UnsupportedEncodingException {
    this(destination, encodingOf(name));
  }

  private RoutedPrintStream(Destination destination, String encoding)
      throws UnsupportedEncodingException {
    super(adapt(destination), false, encoding);
    this.destination = destination;
  }

  /** For a reader on another machine, to whom this JVM's locale means nothing. */
  public static RoutedPrintStream inUtf8(Destination destination)
      throws UnsupportedEncodingException {
    return new RoutedPrintStream(destination, "UTF-8");
  }

  @Override
  public void close() {
    destination.close();
  }

  private static String encodingOf(String name) {
    String beforeJava19 =
        System.getProperty("sun." + name + ".encoding", Charset.defaultCharset().name());
    return System.getProperty(name + ".encoding", beforeJava19);
  }

  private static OutputStream adapt(Destination destination) {
    return new OutputStream() {
      @Override
      public void write(int value) {
        destination.write(new byte[] {(byte) value}, 0, 1);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) {
        destination.write(bytes, offset, length);
      }
    };
  }
}
