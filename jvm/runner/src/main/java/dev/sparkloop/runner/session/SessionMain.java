package dev.sparkloop.runner.session;

import com.grack.nanojson.JsonObject;
import dev.sparkloop.common.Reflect;
import dev.sparkloop.common.Threads;
import dev.sparkloop.common.internals.CodeReuse;
import dev.sparkloop.common.internals.ContextReuse;
import dev.sparkloop.common.internals.JvmReuse;
import dev.sparkloop.common.internals.ModuleFlags;
import dev.sparkloop.common.internals.ReadsAndWrites;
import dev.sparkloop.common.reflect.Feature;
import dev.sparkloop.runner.agent.Agent;
import dev.sparkloop.runner.agent.Hooks;
import dev.sparkloop.runner.agent.JitPolicy;
import dev.sparkloop.runner.agent.JobInput;
import dev.sparkloop.runner.agent.Lifeline;
import dev.sparkloop.runner.agent.Reports;
import dev.sparkloop.runner.context.ClosureScans;
import dev.sparkloop.runner.context.Contexts;
import dev.sparkloop.runner.context.GeneratedCode;
import dev.sparkloop.runner.context.HadoopDefaults;
import dev.sparkloop.runner.context.Identifiers;
import dev.sparkloop.runner.data.DataQuery;
import dev.sparkloop.runner.data.DatasetNotes;
import dev.sparkloop.runner.data.Steps;
import dev.sparkloop.runner.effects.Callers;
import dev.sparkloop.runner.effects.JdkHooks;
import dev.sparkloop.runner.effects.SideEffects;
import dev.sparkloop.runner.effects.SparkHooks;
import dev.sparkloop.runner.jobs.WarmUp;
import dev.sparkloop.runner.libraries.Libraries;
import dev.sparkloop.runner.observe.Observer;
import dev.sparkloop.runner.streams.StreamGuard;
import dev.sparkloop.runner.tests.Tests;
import dev.sparkloop.wire.Channel;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * The warm JVM. It serves one run at a time, so whatever happens in it belongs to that run: output,
 * threads, an exit. A run that cannot be ended cleanly ends the JVM, as it would under
 * spark-submit.
 */
public final class SessionMain {
  /**
   * Each run leaves a little in Spark's UI and class tables, and each exit leaves a parked thread.
   */
  private static final int MAX_RUNS = 250;

  private static final int MAX_THREADS = 500;
  private static final long MAX_CLASS_BYTES = 768L << 20;
  private static final long IDLE_REPORT_SECONDS = 5;

  /** A spare shares no context, and ends with the first run after its warm-up. */
  private final boolean isSpare;

  private final Channel channel;
  private final Reports reports;
  private final Observer observer;
  private final DatasetNotes notes;
  private final Contexts contexts;
  private final Output output;
  private final JobInput input;
  private final StreamGuard streams;
  private final Libraries libraries;
  private final RunCleaner cleaner;
  private final FirstUses firstUses = new FirstUses();
  private final BlockingQueue<JobRun> queue = new LinkedBlockingQueue<>();
  private volatile JobRun current;
  private volatile boolean isExiting;
  private volatile EndedRun lastRun;

  /**
   * The run that commands are about. It may still be waiting for the clean-up of the one before.
   */
  private JobRun latest;

  private SessionMain(String marker, boolean isSpare) throws IOException {
    this.isSpare = isSpare;
    channel = new Channel(marker);
    input = new JobInput(channel);
    System.setIn(input);
    reports = new Reports(channel);
    observer = new Observer(channel);
    notes = new DatasetNotes(channel);
    contexts = new Contexts(reports, observer, !isSpare);
    output = new Output(channel);
    streams = new StreamGuard(channel);
    libraries = new Libraries(reports::notice);
    cleaner = new RunCleaner(contexts, libraries, output, new JvmState(firstUses, input));
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    new SessionMain(args[0], args[1].equals("spare")).serve();
  }

  private void serve() throws InterruptedException {
    Thread.currentThread().setName("sparkloop-session");
    installHooks();
    // This reads class files while Spark starts, so that no run waits for the result.
    Lifeline.daemon("sparkloop-check-internals", SessionMain::checkInternals);
    Lifeline.start(channel, this::obey, this::exit);
    for (int served = 1; ; served++) {
      JobRun run = nextRun();
      if (!run.keepState) {
        retireFor(cleaner::dropKeptState, 0);
      }
      int exitCode = execute(run);
      if (served == MAX_RUNS || lastingThreads() > MAX_THREADS) {
        retire("it has served its share of runs", exitCode);
      }
      JsonObject ended = Channel.event("ended");
      ended.put("run", run.number);
      ended.put("exitCode", exitCode);
      channel.send(ended);
      retireFor(() -> reset(run), 0);
      reportUse();
      if (run.isWarmUp()) {
        JitPolicy.logIfUnchanged();
      }
    }
  }

  private String reset(JobRun run) {
    try {
      if (JvmReuse.FEATURE.isOn()) {
        String obstacle = cleaner.reset(run, !isSpare);
        return obstacle == null && hasTooManyClasses()
            ? "runs have left too many classes in it"
            : obstacle;
      }
    } catch (Reflect.Mismatch e) {
      if (!run.isWarmUp()) {
        throw e;
      }
      JvmReuse.FEATURE.turnOff(e.getMessage());
    }
    // Only a warm-up gets here. Ending the JVM now would leave the job none to run in.
    cleaner.restoreDefaults();
    return null;
  }

  /** A thread that waits for good keeps the classes of its run. */
  private static boolean hasTooManyClasses() {
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .anyMatch(
            pool ->
                pool.getName().equals("Metaspace") && pool.getUsage().getUsed() > MAX_CLASS_BYTES);
  }

  private static void checkInternals() {
    JvmReuse.FEATURE.isOn();
    ContextReuse.FEATURE.isOn();
    CodeReuse.FEATURE.isOn();
    ModuleFlags.FEATURE.isOn();
    ReadsAndWrites.FEATURE.isOn();
  }

  /** Spark's pools start a thread for each query, and end it after a minute of waiting. */
  private static long lastingThreads() {
    return Threads.all().stream()
        .filter(thread -> thread.getState() != Thread.State.TIMED_WAITING)
        .count();
  }

  private void reportUse() {
    reports.memory();
    contexts.reportHoldings();
  }

  /** Executors come and go while a session is idle. */
  private JobRun nextRun() throws InterruptedException {
    while (true) {
      JobRun run = queue.poll(IDLE_REPORT_SECONDS, TimeUnit.SECONDS);
      if (run != null) {
        return run;
      }
      contexts.reportHoldings();
    }
  }

  private int execute(JobRun run) {
    contexts.beginRun(run.keepState, run.localProperties);
    observer.beginRun();
    notes.beginRun(run.ownCode);
    current = run;
    output.open(run.number);
    input.beginRun();
    JsonObject started = Channel.event("started");
    started.put("run", run.number);
    channel.send(started);
    Feature.sendNoticesTo(reports::notice);

    run.start(
        isSpare ? null : libraries,
        loader -> {
          cleaner.beginRun(loader);
          contexts.offerKeptSession(loader, run.conf);
        });
    int exitCode = run.awaitEnd(this::cancelWork, this::reportUse);
    Steps steps = notes.endRun();

    if (!run.isWarmUp() && (isSpare || !JvmReuse.FEATURE.isOn())) {
      exit(exitCode);
    }
    if (JvmReuse.FEATURE.isOn()) {
      retireFor(() -> cleaner.windDown(run), exitCode);
    }
    retireFor(this::endInput, exitCode);
    observer.flush();
    if (!(run instanceof DataQueryRun)) {
      lastRun = new EndedRun(run, steps, run.isWarmUp() ? null : contexts.lastSession());
    }
    current = null;
    return exitCode;
  }

  private String endInput() {
    try {
      input.endRun();
      return null;
    } catch (IOException | ReflectiveOperationException e) {
      return "its standard input could not be emptied: " + e;
    }
  }

  /** If this does nothing, the service kills the JVM of a run that does not stop. */
  private void cancelWork() {
    if (JvmReuse.FEATURE.isOn()) {
      contexts.cancelWork();
    }
  }

  /** Ends the JVM if a step of the clean-up gives a reason to, or fails. */
  private void retireFor(Supplier<String> step, int exitCode) {
    String obstacle;
    try {
      obstacle = step.get();
    } catch (Exception | LinkageError e) {
      output.close();
      e.printStackTrace();
      obstacle = "it could not be cleaned after a run: " + e;
    }
    if (obstacle != null) {
      retire(obstacle, exitCode);
    }
  }

  private void retire(String reason, int exitCode) {
    reports.retiring(reason);
    exit(exitCode);
  }

  private void exit(int exitCode) {
    prepareForExit();
    System.exit(exitCode);
  }

  private void prepareForExit() {
    isExiting = true;
    contexts.release();
    JobRun run = current;
    if (run != null) {
      notes.endRun();
      run.effects.exitWork.giveFilesBack();
    }
  }

  private void obey(JsonObject command) {
    switch (command.getString("type")) {
      case "run":
        lastRun = null;
        latest = command.has("tests") ? new TestRun(command, channel) : new SubmitRun(command);
        queue.add(latest);
        break;
      case "query":
        latest = new DataQueryRun(command, lastRun, contexts, channel);
        queue.add(latest);
        break;
      case "hurry":
        WarmUp.hurry();
        break;
      case "stop":
        latest.requestStop();
        break;
      case "queryAnswer":
        streams.onAnswer(command);
        break;
      case "input":
        input.receive(command);
        break;
      case "checkWriting":
        reports.whetherWriting();
        break;
      default:
        reports.unknownCommand(command.getString("type"));
    }
  }

  private void installHooks() {
    Hooks hooks = Agent.hooks();
    contexts.addTo(hooks);
    if (Agent.isForTests()) {
      Tests.addTo(hooks);
    } else {
      streams.addTo(hooks);
    }
    firstUses.addTo(hooks);
    observer.addTo(hooks);
    notes.addTo(hooks);
    DataQuery.addTo(hooks);
    Callers callers = new Callers(this::currentEffects, libraries::keptEffects);
    new JdkHooks(callers).addTo(hooks);
    new SparkHooks(callers).addTo(hooks);
    Identifiers.addTo(hooks);
    new GeneratedCode().addTo(hooks);
    new ClosureScans().addTo(hooks);
    new HadoopDefaults().addTo(hooks);
    hooks.before("java.lang.Runtime", "exit(I)", call -> onExit((Integer) call[1])).install();
  }

  private SideEffects currentEffects() {
    JobRun run = current;
    return isExiting || run == null ? null : run.effects;
  }

  private void onExit(int exitCode) {
    JobRun run = current;
    if (isExiting) {
      return;
    }
    if (run != null && run.effects.threads.canParkCurrent()) {
      run.exit(exitCode);
    }
    reports.retiring("System.exit was called from inside Spark");
    prepareForExit();
  }
}
