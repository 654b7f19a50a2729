package dev.sparkloop.launcher.guest;

import dev.sparkloop.common.RoutedPrintStream;
import java.io.IOException;
import java.io.PrintStream;

/**
 * Scala's println, and so Spark's show(), write to a stream that each thread keeps. Pooled threads
 * keep it beyond the run, so it holds nothing of the run and looks for one at each write.
 */
final class ScalaConsole implements RoutedPrintStream.Destination {
  private final boolean isStderr;

  private ScalaConsole(boolean isStderr) {
    this.isStderr = isStderr;
  }

  static PrintStream stream(boolean isStderr) throws IOException {
    return RoutedPrintStream.inUtf8(new ScalaConsole(isStderr));
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    GuestHost host = GuestHost.current();
    if (host == null) {
      (isStderr ? System.err : System.out).write(bytes, offset, length);
    } else {
      (isStderr ? host.stderr : host.stdout).write(bytes, offset, length);
    }
  }

  @Override
  public void close() {}
}
