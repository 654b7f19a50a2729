package dev.sparkloop.runner.agent;

import com.grack.nanojson.JsonObject;
import dev.sparkloop.runner.observe.Observer;
import dev.sparkloop.runner.streams.StreamGuard;
import dev.sparkloop.wire.Channel;
import java.util.concurrent.CompletableFuture;

/** Watches a spark-submit process from inside. It leaves the job's behaviour as it is. */
final class SubmitReporter {
  private SubmitReporter() {}

  static void start(String marker) {
    Channel channel = new Channel(marker);
    Reports reports = new Reports(channel);
    CompletableFuture<JsonObject> localProperties = new CompletableFuture<>();
    StreamGuard streams = new StreamGuard(channel);
    Observer observer = new Observer(channel);
    Hooks hooks = Agent.hooks();
    streams.addTo(hooks);
    hooks
        .before(
            "org.apache.spark.SparkContext$",
            "setActiveContext(",
            call -> {
              observer.watch(call[1]);
              reports.contextReady(call[1], localProperties.join());
            })
        .install();
    Lifeline.start(
        channel,
        command -> {
          if (command.getString("type").equals("checkWriting")) {
            reports.whetherWriting();
          } else if (command.getString("type").equals("queryAnswer")) {
            streams.onAnswer(command);
          } else {
            localProperties.complete(command.getObject("localProperties"));
          }
        },
        System::exit);
    channel.send(Channel.event("started"));
  }
}
