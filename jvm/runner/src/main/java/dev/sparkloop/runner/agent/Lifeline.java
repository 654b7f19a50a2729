package dev.sparkloop.runner.agent;

import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.Wait;
import dev.sparkloop.wire.Channel;
import java.util.function.Consumer;

/** Reads the service's commands, and ends the JVM when the service has gone. */
public final class Lifeline {
  private static final int STOPPED = 143;
  private static final long SHUTDOWN_HOOK_MILLIS = 5000;

  private Lifeline() {}

  public static void start(Channel channel, Consumer<JsonObject> commands, Consumer<Integer> exit) {
    daemon(
        "sparkloop-commands",
        () -> {
          channel.readCommands(commands);
          daemon("sparkloop-exit", () -> exit.accept(STOPPED));
          Wait.until(() -> false, SHUTDOWN_HOOK_MILLIS);
          Runtime.getRuntime().halt(STOPPED);
        });
  }

  public static void daemon(String name, Runnable work) {
    Thread thread = new Thread(work, name);
    thread.setDaemon(true);
    thread.start();
  }
}
