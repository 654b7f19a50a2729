package dev.sparkloop.runner.streams;

import java.util.Arrays;

/** What a query's {@code start()} throws in place of starting. The service knows it by name. */
final class CheckpointRefusal extends IllegalStateException {
  private static final long serialVersionUID = 1;

  CheckpointRefusal(String message) {
    super(message);
    setStackTrace(
        Arrays.stream(getStackTrace())
            .filter(frame -> !frame.getClassName().startsWith("dev.sparkloop."))
            .toArray(StackTraceElement[]::new));
  }
}
