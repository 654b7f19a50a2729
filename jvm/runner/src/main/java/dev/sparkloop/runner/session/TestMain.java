package dev.sparkloop.runner.session;

import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.internals.ContextWatch;
import dev.sparkloop.common.reflect.Feature;
import dev.sparkloop.runner.agent.Agent;
import dev.sparkloop.runner.agent.Hooks;
import dev.sparkloop.runner.agent.Lifeline;
import dev.sparkloop.runner.agent.Reports;
import dev.sparkloop.runner.data.DatasetNotes;
import dev.sparkloop.runner.observe.Observer;
import dev.sparkloop.runner.tests.TestRequest;
import dev.sparkloop.runner.tests.Tests;
import dev.sparkloop.runner.tests.WarmJvm;
import dev.sparkloop.wire.Channel;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** A JVM that runs tests once, on the flat class path that the build tool would give them. */
public final class TestMain {
  private TestMain() {}

  public static void main(String[] args) throws IOException {
    Channel channel = new Channel(args[0]);
    Reports reports = new Reports(channel);
    CompletableFuture<JsonObject> command = new CompletableFuture<>();
    Lifeline.start(
        channel,
        next -> {
          if (next.has("tests")) {
            command.complete(next);
          } else if (next.getString("type").equals("checkWriting")) {
            reports.whetherWriting();
          } else {
            reports.unknownCommand(next.getString("type"));
          }
        },
        System::exit);
    TestRequest request = new TestRequest(command.join().getObject("tests"));
    // Output must stay in order with the events that say which test it belongs to.
    new Output(channel).open(0);
    Observer observer = new Observer(channel);
    DatasetNotes notes = new DatasetNotes(channel);
    if (!request.listsOnly) {
      installHooks(reports, observer, notes);
      notes.beginRun(command.join().getArray("ownCode"));
    }
    channel.send(Channel.event("started"));
    Feature.sendNoticesTo(reports::notice);
    Tests.run(request, channel, WarmJvm.NONE);
    observer.flush();
    notes.endRun();
    System.exit(0);
  }

  private static void installHooks(Reports reports, Observer observer, DatasetNotes notes) {
    Hooks hooks = Agent.hooks();
    Tests.addTo(hooks);
    if (ClassLoader.getSystemResource("org/apache/spark/SparkContext.class") != null) {
      observer.addTo(hooks);
      notes.addTo(hooks);
      hooks.before(
          ContextWatch.SET_ACTIVE,
          call -> {
            observer.watch(call[1]);
            reports.contextReady(call[1], new JsonObject());
          });
    }
    hooks.install();
  }
}
