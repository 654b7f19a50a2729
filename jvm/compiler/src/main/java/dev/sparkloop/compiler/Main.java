package dev.sparkloop.compiler;

import com.grack.nanojson.JsonObject;
import dev.sparkloop.wire.Channel;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Answers the service's requests, one at a time. src/project/build is the other end. */
public final class Main {
  /** Both compilers recurse deeply on long call chains, which Spark jobs are made of. */
  private static final long STACK_BYTES = 64L << 20;

  private final Map<String, Module> modules = new HashMap<>();

  private final Shading shading = new Shading();
  private final Channel channel;

  private Main(Channel channel) {
    this.channel = channel;
  }

  public static void main(String[] args) {
    Channel channel = new Channel(args[0]);
    Main main = new Main(channel);
    ExecutorService worker =
        Executors.newSingleThreadExecutor(work -> new Thread(null, work, "compiler", STACK_BYTES));
    channel.readCommands(request -> worker.execute(() -> channel.send(main.respondTo(request))));
    Runtime.getRuntime().halt(0);
  }

  private JsonObject respondTo(JsonObject request) {
    try {
      switch (request.getString("type")) {
        case "compile":
          return compile(request);
        case "precompile":
          modules.get(request.getString("module")).precompile(request.getObject("texts"));
          return Channel.event("precompiled");
        case "shade":
          return shading.shade(request);
        case "fingerprint":
          return Fingerprints.describe(request);
        case "split":
          return BundleSplitter.split(request);
        default:
          throw new IllegalArgumentException("Unknown request " + request.getString("type"));
      }
    } catch (Unsupported reason) {
      return refusal(reason.getMessage());
    } catch (Throwable crash) {
      // Compilers, their plugins and macros throw errors of every kind.
      crash.printStackTrace();
      return refusal("the warm compiler failed with " + crash);
    }
  }

  private void sendProgress(String activity) {
    JsonObject event = Channel.event("progress");
    event.put("activity", activity);
    channel.send(event);
  }

  private static JsonObject refusal(String reason) {
    JsonObject response = Channel.event("refused");
    response.put("reason", reason);
    return response;
  }

  private JsonObject compile(JsonObject request) throws IOException {
    String id = request.getString("module");
    if (request.has("settings")) {
      Settings settings = new Settings(request.getObject("settings"));
      Module replaced = modules.put(id, new Module(settings, this::sendProgress));
      if (replaced != null) {
        replaced.close();
      }
    }
    List<Module> upstream = new ArrayList<>();
    for (String name : Settings.strings(request, "upstream")) {
      upstream.add(modules.get(name));
    }
    return modules.get(id).build(request, upstream);
  }
}
