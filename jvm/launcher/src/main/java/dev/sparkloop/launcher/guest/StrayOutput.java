package dev.sparkloop.launcher.guest;

import dev.sparkloop.common.RoutedPrintStream;
import java.io.IOException;
import java.io.PrintStream;

/**
 * A guest's own code never touches System.out. What the server's libraries print on a guest's
 * threads, log lines above all, goes to that guest's stderr while this is installed.
 */
public final class StrayOutput {
  private final PrintStream earlierOut = System.out;
  private final PrintStream earlierErr = System.err;
  private final PrintStream out = route("stdout", earlierOut);
  private final PrintStream err = route("stderr", earlierErr);

  private StrayOutput() throws IOException {}

  /** One installation serves all guests. */
  public static StrayOutput install() throws IOException {
    StrayOutput stray = new StrayOutput();
    System.setOut(stray.out);
    System.setErr(stray.err);
    return stray;
  }

  public void remove() {
    if (System.out == out) {
      System.setOut(earlierOut);
    }
    if (System.err == err) {
      System.setErr(earlierErr);
    }
  }

  private static PrintStream route(String name, PrintStream others) throws IOException {
    return new RoutedPrintStream(
        name,
        new RoutedPrintStream.Destination() {
          @Override
          public void write(byte[] bytes, int offset, int length) {
            GuestHost host = GuestHost.current();
            (host == null ? others : host.stderr).write(bytes, offset, length);
          }

          @Override
          public void close() {}
        });
  }
}
