import { delimiter, join } from 'node:path';
import { onAbort } from '../../common/abort';
import { UserError } from '../../common/errors';
import { type Jvm, type JvmListener, startJvm } from '../../common/jvm/jvm';
import type { Storage } from '../../common/paths';
import type { Module, Operation } from '../../project/project';
import { DEBUG_TIMEOUTS, withDebugger } from '../local/debug';
import { type DriverSpec, javaCommand, runnerOptions } from '../local/driver';
import { RunnerEvent } from '../local/events';
import type { SessionPool } from '../local/session-pool';
import { Supervision } from '../local/supervision';
import type { Execution, Outcome } from '../target';
import type { TestEvent } from './test-events';
import type { TestRequest } from './test-request';

/** The tests for one JVM, and who hears of them. */
export interface TestLaunch {
  driver: DriverSpec;
  request: TestRequest;
  listen: (event: RunnerEvent) => void;
}

/** Starts tests in a warm session or in a JVM of their own. An outcome is that of the JVM, and not of the tests. */
export class TestJvms {
  constructor(
    private readonly pool: SessionPool,
    private readonly storage: Storage,
  ) {}

  /** Has Spark start while the tests compile. */
  warmUp(driver: DriverSpec): void {
    this.pool.ensure(driver);
  }

  /** Gives undefined if the session could not start Spark, and so ran no test. */
  async runWarm(execution: Execution, { driver, request, listen }: TestLaunch): Promise<Outcome | undefined> {
    const session = await this.pool.claim(driver, execution);
    try {
      const call = {
        arguments: [],
        localProperties: {},
        keepState: false,
        tests: request,
        ownCode: request.folders,
      };
      return await session.run(execution, driver, call, listen);
    } finally {
      this.pool.release(session);
    }
  }

  runAlone(execution: Execution, launch: TestLaunch, module: Module): Promise<Outcome> {
    if (!execution.debug) return this.supervise(execution, launch, []);
    const patience = Object.entries(DEBUG_TIMEOUTS).map(([key, value]) => `-D${key}=${value}`);
    return withDebugger(execution, module, (debugged, agentOptions) =>
      this.supervise(debugged, launch, [...agentOptions, ...patience]),
    );
  }

  /** Asks the frameworks which suites and tests there are. No code of theirs runs. */
  async list(driver: DriverSpec, request: TestRequest, operation: Operation): Promise<TestEvent[]> {
    const events: TestEvent[] = [];
    let printed = '';
    const logFile = join(this.storage.cache, 'test-list.log');
    const jvm = this.start(driver, { ...request, listsOnly: true }, ['-XX:TieredStopAtLevel=1'], logFile, {
      event: (event) => {
        if (event.type === 'test') events.push(event);
      },
      output: (_stream, bytes) => (printed += bytes.toString()),
    });
    const stopListening = onAbort(operation.signal, () => jvm.kill());
    await jvm.exited.finally(stopListening);
    operation.signal.throwIfAborted();
    const [cause] = events.find(({ step }) => step === 'aborted')?.causes ?? [];
    if (!cause && events.at(-1)?.step === 'done') return events.filter(({ step }) => step === 'found');
    throw new UserError(
      `The tests could not be listed.\n${cause ? `${cause.className}: ${cause.message}` : printed}`.trim(),
      {
        remedy: "Check the build's Java options and dependencies for tests.",
      },
    );
  }

  private async supervise(
    execution: Execution,
    { driver, request, listen }: TestLaunch,
    options: string[],
  ): Promise<Outcome> {
    const sparkLog = join(execution.directory, 'spark.log');
    execution.report({ state: 'SUBMITTED', sparkLog });
    const jvm = this.start(driver, request, options, sparkLog, {
      output: (stream, bytes) => execution.output(stream, bytes),
      event(event) {
        if (event.type === 'started') execution.report({ state: 'RUNNING' });
        listen(event);
        supervision.handle(event);
      },
    });
    const supervision = new Supervision(execution, jvm, () => void jvm.close());
    return supervision.conclude(await jvm.exited);
  }

  private start(
    driver: DriverSpec,
    request: TestRequest,
    options: string[],
    logFile: string,
    listener: JvmListener<RunnerEvent>,
  ): Jvm {
    const flat: DriverSpec = {
      ...driver,
      spark: { ...driver.spark, classpath: request.classPath.split(delimiter) },
      forTests: driver.forTests && { ...driver.forTests, classpathEnd: [] },
    };
    const all = [...options, ...runnerOptions(driver, logFile)];
    const jvm = startJvm(
      (marker) => javaCommand(flat, all, ['dev.sparkloop.runner.session.TestMain', marker], this.storage),
      RunnerEvent,
      listener,
    );
    // A debugger would step into the code that notes Datasets.
    const isDebugged = options.some((option) => option.startsWith('-agentlib:jdwp'));
    jvm.send({ type: 'run', tests: request, ...(!isDebugged && { ownCode: request.folders }) });
    return jvm;
  }
}
