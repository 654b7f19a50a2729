package dev.sparkloop.runner.agent;

import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.internals.ContextWatch;
import dev.sparkloop.common.reflect.Feature;
import dev.sparkloop.runner.data.DatasetNotes;
import dev.sparkloop.runner.observe.Observer;
import dev.sparkloop.runner.streams.StreamGuard;
import dev.sparkloop.wire.Channel;
import java.util.concurrent.CompletableFuture;

/** Watches a spark-submit process from inside. It leaves the job's behaviour as it is. */
final class SubmitReporter {
  private SubmitReporter() {}

  static void start(String marker) {
    Channel channel = new Channel(marker);
    JobInput input = new JobInput(channel);
    System.setIn(input);
    Reports reports = new Reports(channel);
    CompletableFuture<JsonObject> localProperties = new CompletableFuture<>();
    StreamGuard streams = new StreamGuard(channel);
    Observer observer = new Observer(channel);
    Hooks hooks = Agent.hooks();
    streams.addTo(hooks);
    observer.addTo(hooks);
    DatasetNotes notes = new DatasetNotes(channel);
    notes.addTo(hooks);
    Runtime.getRuntime().addShutdownHook(new Thread(notes::endRun, "sparkloop-last-notes"));
    hooks
        .before(
            ContextWatch.SET_ACTIVE,
            call -> {
              observer.watch(call[1]);
              reports.contextReady(call[1], localProperties.join());
            })
        .install();
    // This reads class files while Spark starts, so that the job does not wait for the result.
    Lifeline.daemon("sparkloop-check-internals", ContextWatch.FEATURE::isOn);
    Lifeline.start(
        channel,
        command -> {
          switch (command.getString("type")) {
            case "configure":
              notes.beginRun(command.getArray("ownCode"));
              localProperties.complete(command.getObject("localProperties"));
              break;
            case "input":
              input.receive(command);
              break;
            case "checkWriting":
              reports.whetherWriting();
              break;
            case "queryAnswer":
              streams.onAnswer(command);
              break;
            default:
              reports.unknownCommand(command.getString("type"));
          }
        },
        System::exit);
    channel.send(Channel.event("started"));
    Feature.sendNoticesTo(reports::notice);
  }
}
