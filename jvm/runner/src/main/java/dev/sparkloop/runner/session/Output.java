package dev.sparkloop.runner.session;

import dev.sparkloop.common.Reflect;
import dev.sparkloop.common.RoutedPrintStream;
import dev.sparkloop.wire.Channel;
import java.io.IOException;

/** Sends System.out and System.err to the service, under the number of the current run. */
final class Output {
  /** The service puts what is written between runs in the session's log. */
  private static final int NO_RUN = -1;

  private final Channel channel;
  private final Route stdout = new Route(Channel.STDOUT);
  private final Route stderr = new Route(Channel.STDERR);

  Output(Channel channel) throws IOException {
    this.channel = channel;
    System.setOut(new RoutedPrintStream("stdout", stdout));
    System.setErr(new RoutedPrintStream("stderr", stderr));
    // Scala's println keeps the streams that it first sees, which must not be ones that a job set.
    if (ClassLoader.getSystemResource("scala/Console$.class") != null) {
      Reflect.module("scala.Console");
    }
  }

  void open(int run) {
    stdout.run = stderr.run = run;
  }

  void close() {
    open(NO_RUN);
  }

  private final class Route implements RoutedPrintStream.Destination {
    private final byte kind;
    private volatile int run = NO_RUN;

    Route(byte kind) {
      this.kind = kind;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      channel.write(kind, run, bytes, offset, length);
    }

    @Override
    public void close() {
      run = NO_RUN;
    }
  }
}
