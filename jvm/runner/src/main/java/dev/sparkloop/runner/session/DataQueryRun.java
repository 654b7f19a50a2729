package dev.sparkloop.runner.session;

import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.internals.DataQueries;
import dev.sparkloop.common.internals.SqlSessions;
import dev.sparkloop.runner.context.Contexts;
import dev.sparkloop.runner.data.DataQuery;
import dev.sparkloop.runner.libraries.Libraries;
import dev.sparkloop.runner.reset.Hive;
import dev.sparkloop.wire.Channel;
import java.net.URLClassLoader;
import java.util.function.Consumer;

/**
 * Reads rows with the classes and the SparkSession of the last run. It is cleaned up as a run is.
 */
final class DataQueryRun extends JobRun {
  private final EndedRun origin;
  private final DataQuery query;
  private final Contexts contexts;
  private final Channel channel;

  DataQueryRun(JsonObject command, EndedRun origin, Contexts contexts, Channel channel) {
    super(command);
    this.origin = origin;
    this.contexts = contexts;
    this.channel = channel;
    query = new DataQuery(command.getObject("query"), origin.steps);
  }

  @Override
  void start(Libraries libraries, Consumer<ClassLoader> onLoader) {
    startMain(new Thread(() -> answer(libraries, onLoader), "main"));
  }

  private void answer(Libraries libraries, Consumer<ClassLoader> onLoader) {
    JsonObject event = Channel.event("rows");
    try {
      if (!DataQueries.FEATURE.isOn()) {
        throw new DataQuery.Refusal("unsupported");
      }
      ClassLoader loader = origin.resume();
      Thread.currentThread().setContextClassLoader(loader);
      libraries.resumeRun(loader);
      passOnToPooledThreads(loader);
      Hive.findSiteFiles(loader);
      onLoader.accept(loader);
      event.put("tables", query.tables(openSession(loader)));
    } catch (DataQuery.Refusal refusal) {
      event.put("refusal", refusal.getMessage());
    } catch (Throwable thrown) {
      thrown.printStackTrace();
      event.put("error", rootCauseOf(thrown).toString());
    } finally {
      channel.send(event);
      exitCode.complete(0);
    }
  }

  private Object openSession(ClassLoader loader) {
    Object ofDataset = query.sessionOfDataset();
    Object session = ofDataset != null ? ofDataset : origin.session;
    if (session != null && contexts.lendAgain(session, loader)) {
      return session;
    }
    if (ofDataset != null) {
      throw new DataQuery.Refusal("stopped");
    }
    return SqlSessions.getOrCreate();
  }

  private static Throwable rootCauseOf(Throwable thrown) {
    Throwable cause = thrown;
    for (int depth = 0; cause.getCause() != null && depth < 20; depth++) {
      cause = cause.getCause();
    }
    return cause;
  }

  @Override
  URLClassLoader[] loaders() {
    return origin.run.loaders();
  }

  @Override
  boolean hasDefined(String className) {
    return origin.run.hasDefined(className);
  }

  @Override
  boolean isUsersOwn(String className) {
    return origin.run.isUsersOwn(className);
  }
}
