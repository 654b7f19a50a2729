import { unlessAborted } from '../../common/abort';
import type { Job } from '../../project/jobs/job';
import type { Build, Operation } from '../../project/project';
import type { Execution, Outcome, Session } from '../target';
import type { JobBuilder } from '../build/job-builder';
import { TestRunner } from '../tests/test-runner';
import { retryWithoutArchive } from './archive-retry';
import { ClassArchives } from './class-archive';
import { runInDebugger, withDebugTimeouts } from './debug';
import { type DriverSpec, isLocal, reuseKey } from './driver';
import { type LocalSetup, planLocalRun } from './plan';
import { LOCAL_TARGET, type LocalSession } from './session';
import { SessionPool } from './session-pool';
import { Spare } from './spare';
import { openSessionSubmission, type Submission, submissionFor } from './submission';
import { installedSpark, runInOwnProcess } from './submit-process';
import { kindOf } from '../../project/jobs/kinds/kinds';

/** The bundled runner: a driver on this machine, with Spark from the project's own jars. */
export class LocalTarget {
  readonly name = LOCAL_TARGET;
  readonly pool: SessionPool;
  readonly tests: TestRunner;
  private readonly archives: ClassArchives;
  private readonly spare = new Spare((driver) => this.pool.launch(driver, true));

  constructor(
    private readonly builder: JobBuilder,
    onSessionsChanged: () => void,
  ) {
    this.archives = new ClassArchives(builder.storage);
    this.pool = new SessionPool(builder.storage, this.archives, onSessionsChanged);
    this.tests = new TestRunner(builder.project, this.pool, builder.storage);
  }

  get holdsJvms(): boolean {
    return this.pool.list().length > 0 || this.spare.isWaiting;
  }

  async run(execution: Execution): Promise<Outcome> {
    const { program } = execution.job;
    if (program.kind === 'test') return this.tests.run(execution, program);
    execution.report({ state: 'BUILDING' });
    const plan = await planLocalRun(this.builder, execution.job, execution);
    const { debug, mode } = execution;
    const driver = debug ? withDebugTimeouts(plan.driver) : plan.driver;
    const isWarm = mode === 'jar-class' && !debug;
    await this.pool.freeCluster(driver.conf['spark.master'], isWarm ? reuseKey(driver) : undefined);
    // Spark starts while the job compiles.
    if (isWarm) this.pool.ensure(driver);
    const build = await this.build(execution, plan);
    try {
      execution.signal.throwIfAborted();
      const submission = submissionFor(execution, driver, build);
      const { storage } = this.builder;
      if (debug) return await runInDebugger(execution, driver, submission, { module: plan.module, storage });
      // A debugger would step into the code that notes Datasets, so only other runs have it.
      const jars =
        build && execution.job.options.noteDatasets !== false ? [build.jar, ...build.libraries] : [];
      const noted = {
        ...submission,
        ownCode: jars.filter((jar) => jar === build?.jar || isSibling(jar, plan)),
      };
      return await (isWarm
        ? this.runInSession(execution, driver, noted)
        : this.runAlone(execution, driver, noted));
    } finally {
      build?.release();
      kindOf(execution.job.program).cleanUp?.(execution.directory);
      if (isWarm) this.builder.warmUp.startWhenQuiet(execution.job, execution.caller);
    }
  }

  /** Runs none of the job's code, but has it compiled meanwhile. */
  async startSession(job: Job | undefined, operation: Operation): Promise<Session> {
    const { driver, module, compileJdk } = await planLocalRun(this.builder, job, operation);
    if (job && module) this.builder.warmUp.start(job, module, compileJdk, operation.caller);
    operation.progress(`Starting Spark ${driver.spark.version}`);
    return whenWarm(() => this.pool.ensure(driver), operation.signal);
  }

  /** A session in which stored data can be read with a job's libraries. None of the job's code is built or run. */
  async sessionLike(job: Job, conf: Record<string, string>, operation: Operation): Promise<LocalSession> {
    const options = {
      ...job.options,
      mode: 'jar-class' as const,
      conf: { ...job.options.conf, ...conf, 'spark.master': 'local[*]' },
    };
    const { driver, module } = await planLocalRun(this.builder, { ...job, options }, operation);
    const libraries = options.jar === undefined ? (module?.libraries ?? []) : [options.jar];
    const session = await this.pool.claim(driver, operation);
    try {
      operation.progress(`Starting Spark ${driver.spark.version}`);
      await session.open(
        driver,
        openSessionSubmission(driver, options, libraries),
        job.name,
        operation.signal,
      );
      return session;
    } finally {
      this.pool.release(session);
    }
  }

  async restartSession(old: LocalSession, signal: AbortSignal): Promise<Session> {
    await this.pool.stop(old);
    return whenWarm(() => this.pool.start(old.driver), signal);
  }

  async close(): Promise<void> {
    await Promise.all([this.pool.close(), this.spare.close()]);
    await this.archives.close();
    this.tests.close();
  }

  private async build(
    execution: Execution,
    { module, compileJdk, driver }: LocalSetup,
  ): Promise<Build | undefined> {
    return kindOf(execution.job.program).isBuilt
      ? this.builder.build(execution, module, compileJdk, driver.jdk.major)
      : undefined;
  }

  private async runAlone(execution: Execution, driver: DriverSpec, submission: Submission): Promise<Outcome> {
    const { storage } = this.builder;
    const installed = installedSpark(driver, execution);
    const wantsSpare = !installed && execution.job.options.spare !== false && isLocal(driver);
    const spare = wantsSpare ? this.spare.take(driver) : undefined;
    try {
      return (
        (await spare?.run(execution, driver, submission)) ??
        (installed
          ? await runInOwnProcess(execution, driver, submission, { installed, storage })
          : await retryWithoutArchive(
              execution,
              () => this.archives.use(driver),
              (attempt, javaOptions) =>
                runInOwnProcess(attempt, driver, submission, { installed, javaOptions, storage }),
            ))
      );
    } finally {
      await spare?.close();
      // Started any sooner, it would take a core from the job.
      if (wantsSpare) this.spare.prepare(driver);
    }
  }

  /** An idle JVM may have died unnoticed, so a run that was never begun gets one more. */
  private async runInSession(
    execution: Execution,
    driver: DriverSpec,
    submission: Submission,
  ): Promise<Outcome> {
    for (let attempt = 1; ; attempt++) {
      const session = await this.pool.claim(driver, execution);
      try {
        const outcome = await session.run(execution, driver, submission);
        if (outcome) return outcome;
        if (attempt === 2) throw session.startFailure();
      } finally {
        this.pool.release(session);
      }
    }
  }
}

/** A JVM that ends as it starts gets one more try, which is made without its class archive. */
async function whenWarm(start: () => LocalSession, signal: AbortSignal, isLastTry = false): Promise<Session> {
  const session = start();
  await unlessAborted(session.warmed, signal);
  if (!session.hasEnded) return session.describe();
  if (isLastTry || session.describe().state === 'stopping') throw session.startFailure();
  return whenWarm(start, signal, true);
}

function isSibling(jar: string, { module }: LocalSetup): boolean {
  return module?.libraries?.includes(jar) === false;
}
