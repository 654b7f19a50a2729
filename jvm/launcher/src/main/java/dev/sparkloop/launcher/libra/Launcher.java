package dev.sparkloop.launcher.libra;

import static dev.sparkloop.common.Reflect.call;
import static dev.sparkloop.common.Reflect.module;
import static dev.sparkloop.common.Reflect.orNull;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.grack.nanojson.JsonObject;
import com.grack.nanojson.JsonParser;
import com.grack.nanojson.JsonParserException;
import dev.sparkloop.launcher.guest.Ending;
import dev.sparkloop.launcher.guest.Guest;
import dev.sparkloop.launcher.guest.GuestJob;
import dev.sparkloop.launcher.guest.StrayOutput;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;

/** Runs the job of one Libra statement. After the launcher's path come a request and the args. */
public final class Launcher {
  private Launcher() {}

  /** Returns whether all is over. A job in a process of its own may have threads that go on. */
  public static boolean launch(String[] args, PrintStream reply)
      throws IOException, JsonParserException {
    JsonObject request =
        JsonParser.object().from(new String(Base64.getDecoder().decode(args[1]), UTF_8));
    if (request.getBoolean("wantsSpare")) {
      SpareReply.print(request.getString("marker"), reply);
      return true;
    }
    Report report = new Report(request.getString("marker"), request.getString("report"), reply);
    boolean isGuest = request.getBoolean("isGuest");
    GuestJob job = new GuestJob();
    job.args = Arrays.copyOfRange(args, 2, args.length);
    try {
      read(request, job);
      report.send(
          Report.event("started")
              .value("java", System.getProperty("java.specification.version"))
              .value("scala", call(module("scala.util.Properties"), "versionNumberString")));
      if (isGuest) {
        runAsGuest(job, report);
      } else {
        new OwnProcess(job, report).run();
      }
    } catch (FileNotFoundException e) {
      report.end(Report.event("missing").value("path", e.getMessage()));
    } catch (IOException | RuntimeException | LinkageError e) {
      String reason = e instanceof IllegalStateException ? e.getMessage() : e.toString();
      report.end(Report.event("refused").value("reason", reason));
    } finally {
      if (isGuest) {
        job.files.forEach(Launcher::deleteCopy);
      }
    }
    return isGuest;
  }

  static void sendContext(Object context, Report report) {
    report.send(
        Report.event("context")
            .value("appId", call(context, "applicationId"))
            .value("uiUrl", orNull(call(context, "uiWebUrl"))));
  }

  private static void read(JsonObject request, GuestJob job) throws IOException {
    job.mainClass = request.getString("mainClass");
    job.pool = request.getString("pool");
    job.description = request.getString("description");
    job.keepState = request.getBoolean("keepState");
    request.getObject("conf").forEach((key, value) -> job.conf.put(key, (String) value));
    for (Object jar : request.getArray("jars")) {
      job.jars.add(existing((String) jar));
    }
    // A staged file is named by its content, and the job looks for it by its own name.
    for (Map.Entry<String, Object> file : request.getObject("files").entrySet()) {
      Path staged = existing((String) file.getValue());
      Path folder = Files.createTempDirectory("sparkloop-file");
      job.files.add(Files.copy(staged, folder.resolve(file.getKey())));
    }
  }

  private static Path existing(String path) throws FileNotFoundException {
    if (!new File(path).canRead()) {
      throw new FileNotFoundException(path);
    }
    return new File(path).getAbsoluteFile().toPath();
  }

  private static void deleteCopy(Path file) {
    file.toFile().delete();
    file.getParent().toFile().delete();
  }

  private static void runAsGuest(GuestJob job, Report report) throws IOException {
    Object sessions = module("org.apache.spark.sql.SparkSession");
    Object session = orNull(call(sessions, "getDefaultSession"));
    if (session == null || (Boolean) call(call(session, "sparkContext"), "isStopped")) {
      throw new IllegalStateException(
          "The server's SparkContext has been stopped, and only a restart of Libra brings it back.");
    }
    sendContext(call(session, "sparkContext"), report);
    StrayOutput stray = StrayOutput.install();
    Ending ending;
    try {
      ending = new Guest(session, job, report).run();
    } finally {
      stray.remove();
    }
    report.end(
        Report.event("end")
            .value("exitCode", ending.exitCode)
            .value("wasCancelled", ending.wasCancelled)
            .value("isQuiet", ending.isQuiet));
  }
}
