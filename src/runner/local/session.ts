import { appendFile } from 'node:fs/promises';
import { isDeepStrictEqual } from 'node:util';
import { unlessAborted } from '../../common/abort';
import { deferred } from '../../common/deferred';
import type { Environment } from '../../common/environment';
import { UserError } from '../../common/errors';
import { type Jvm, type JvmCommand, startJvm } from '../../common/jvm/jvm';
import type { Storage } from '../../common/paths';
import type { Exit } from '../../common/process';
import type { Execution, Outcome, Session } from '../target';
import type { ClassArchives } from './class-archive';
import { type DriverSpec, javaCommand, providedOption, reuseKey, runnerOptions } from './driver';
import { RunnerEvent } from './events';
import { SessionQueries } from './session-queries';
import { tuningOptions } from './session-tuning';
import type { DataQuery, DataTable } from '../data/data-table';
import type { QueryAnswer } from '../data/query-answer';
import { type Submission, warmUpSubmission } from './submission';
import { Supervision } from './supervision';

export const LOCAL_TARGET = 'local';

const STRAY_TAIL_CHARACTERS = 2000;

/** One call of SparkSubmit, or of test frameworks, inside the JVM. */
interface SubmitCall {
  number: number;
  hasStarted: boolean;
  execution?: Execution;
  supervision?: Supervision;
  listen?(event: RunnerEvent): void;
  end(exit: Exit): void;
}

export interface SessionSetup {
  logFile: string;
  storage: Storage;
  archives: ClassArchives;
  /** It keeps no context after its warm-up, and ends with its first run. */
  isSpare: boolean;
  onChange: () => void;
  /** The JVM has found between two runs that it must end, and so has no run to tell. */
  onRetire: (reason: string) => void;
}

/** A warm JVM. It serves one run at a time, and the pool sees to that. */
export class LocalSession {
  readonly key: string;
  /** Settles when the JVM has ended, and never rejects. */
  readonly exited: Promise<unknown>;
  /** Settles when the warm-up is over, well or not. */
  readonly warmed: Promise<unknown>;
  hasEnded = false;
  /** A JVM that never got as far as a run is not worth starting again unasked. */
  hasServed = false;
  /** What the JVM ran last, whose data can be asked for. Unset while it runs anything but a query. */
  lastRun: { id?: string; job?: string; keepState: boolean; env: Environment } | undefined;

  private readonly jvm: Jvm;
  private readonly queries: SessionQueries;
  private facts: Pick<Session, 'appId' | 'master' | 'uiUrl' | 'memory' | 'holds'> = {};
  private isWarm = false;
  private hasStartedSpark = false;
  private isClosing = false;
  private call: SubmitCall | undefined;
  private calls = 0;
  private strayTail = '';

  constructor(
    readonly id: string,
    readonly driver: DriverSpec,
    private readonly setup: SessionSetup,
  ) {
    const { logFile, storage, archives, isSpare, onChange } = setup;
    this.key = reuseKey(driver);
    const archive = archives.use(driver, id);
    const options = [
      ...runnerOptions(driver, logFile),
      providedOption(driver, storage),
      ...archive.options,
      ...tuningOptions(isSpare),
    ];
    const main = 'dev.sparkloop.runner.session.SessionMain';
    this.jvm = startJvm(
      (marker) => javaCommand(driver, options, [main, marker, isSpare ? 'spare' : 'shared'], storage),
      RunnerEvent,
      { event: (event) => this.handle(event), output: (...output) => this.route(...output) },
    );
    this.queries = new SessionQueries(this.jvm, logFile, (query) => this.sendQuery(query));
    this.exited = this.jvm.exited
      .catch((error: unknown): Exit => {
        this.strayTail = String(error);
        return { code: 1 };
      })
      .then((exit) => {
        this.hasEnded = true;
        if (exit.fault) this.strayTail += `\n${exit.fault}`;
        // HotSpot aborts when it crashes.
        if (exit.signal === 'SIGABRT' || (!this.isWarm && !this.isClosing)) archive.failed();
        this.call?.end(exit);
      });
    this.warmed = this.submit(warmUpSubmission(driver), driver).ended.then(({ code }) => {
      this.isWarm = true;
      this.hasStartedSpark = code === 0;
      this.lastRun = { keepState: false, env: driver.env };
      if (!this.hasEnded) archive.started();
      onChange();
    });
  }

  get isUsable(): boolean {
    return !this.hasEnded && !this.isClosing;
  }

  describe(): Session {
    const working = this.call ? 'busy' : 'idle';
    return {
      id: this.id,
      target: LOCAL_TARGET,
      state: this.isClosing ? 'stopping' : this.isWarm ? working : 'starting',
      sparkVersion: this.driver.spark.version,
      master: this.driver.conf['spark.master'],
      ...(this.driver.forTests && { forTests: true }),
      pid: this.jvm.pid,
      logFile: this.setup.logFile,
      ...this.facts,
    };
  }

  /** Gives undefined if the JVM ended before it began the run, so that `main` was never called. */
  async run(
    execution: Execution,
    driver: DriverSpec,
    submission: Submission,
    listen?: SubmitCall['listen'],
  ): Promise<Outcome | undefined> {
    const { isSpare, logFile, archives } = this.setup;
    execution.report({ state: 'SUBMITTED', sparkLog: logFile, ...(!isSpare && { sessionId: this.id }) });
    execution.onWriteCheck(() => Promise.resolve(false));
    if (!this.isWarm) {
      execution.progress(`Starting Spark ${driver.spark.version}`);
      this.jvm.send({ type: 'hurry' });
      await unlessAborted(this.warmed, execution.signal);
    }
    await this.makeWay();
    execution.signal.throwIfAborted();
    // A job that goes on says best why Spark cannot start. Tests would fail for what the warm-up left half made.
    if (!this.isUsable || (driver.forTests && !this.hasStartedSpark)) return undefined;
    // The end of the warm-up has started the wait for a quiet moment too.
    archives.postpone();

    const { call, ended } = this.submit(submission, driver);
    const supervision = new Supervision(execution, this.jvm, () => this.jvm.send({ type: 'stop' }));
    Object.assign(call, { execution, supervision, listen });
    this.setup.onChange();
    const exit = await ended;
    this.lastRun = {
      id: execution.id,
      job: execution.job.name,
      keepState: submission.keepState,
      env: driver.env,
    };
    const outcome = supervision.conclude(exit);
    this.hasServed ||= call.hasStarted;
    // After a fault it is not known whether `main` was called, so the run must not be repeated.
    return call.hasStarted || exit.fault !== undefined || outcome.state === 'KILLED' ? outcome : undefined;
  }

  /** Runs a job of the runner's own, so that queries find a SparkSession like that of the named job. */
  async open(driver: DriverSpec, submission: Submission, job: string, signal: AbortSignal): Promise<void> {
    this.jvm.send({ type: 'hurry' });
    await unlessAborted(this.warmed, signal);
    await this.makeWay();
    if (!this.isUsable || (await this.submit(submission, driver).ended).code !== 0) throw this.startFailure();
    this.lastRun = { job, keepState: false, env: driver.env };
  }

  /** Reads rows with the classes and the SparkSession of the last run. */
  query(query: DataQuery, signal: AbortSignal): Promise<DataTable[]> {
    if (this.lastRun) return this.queries.ask(query, signal);
    throw new UserError('The session is busy with a run.', { remedy: 'Ask again when it has ended.' });
  }

  startFailure(): UserError {
    return new UserError(`The session's JVM ended as it started.\n${this.strayTail.trim()}`.trim(), {
      remedy: `Check spark.driver.memory and the driver's Java options. The log is ${this.setup.logFile}`,
    });
  }

  async close(): Promise<void> {
    this.isClosing = true;
    this.setup.onChange();
    await this.jvm.close();
    await this.exited;
  }

  private async makeWay(): Promise<void> {
    this.lastRun = undefined;
    await this.queries.giveWay();
  }

  private async sendQuery(query: DataQuery): Promise<QueryAnswer | undefined> {
    if (!this.lastRun || !this.isUsable) return { type: 'rows', refusal: 'gone' };
    const { keepState, env } = this.lastRun;
    const { call, ended } = this.send({
      type: 'query',
      query,
      keepState,
      env,
      conf: {},
      localProperties: {},
    });
    let answer: QueryAnswer | undefined;
    call.listen = (event) => {
      if (event.type === 'rows') answer = event;
    };
    await ended;
    return answer;
  }

  private submit(
    submission: Submission,
    { conf, env }: DriverSpec,
  ): { call: SubmitCall; ended: Promise<Exit> } {
    return this.send({ type: 'run', ...submission, conf, env });
  }

  private send(command: JvmCommand): { call: SubmitCall; ended: Promise<Exit> } {
    const ended = deferred<Exit>();
    const call: SubmitCall = {
      number: ++this.calls,
      hasStarted: false,
      end: (exit) => {
        this.call = undefined;
        ended.resolve(exit);
      },
    };
    this.call = call;
    this.jvm.send({ ...command, run: call.number });
    return { call, ended: ended.promise };
  }

  private handle(event: RunnerEvent): void {
    const { call } = this;
    call?.listen?.(event);
    call?.supervision?.handle(event);
    if (event.type === 'started' && call) {
      call.hasStarted = true;
      call.execution?.report({ state: 'RUNNING' });
    } else if (event.type === 'ended') {
      call?.end({ code: event.exitCode });
      this.setup.archives.makeWhenQuiet(this.driver, this.id);
      this.setup.onChange();
    } else if (event.type === 'retiring' && !call?.supervision) {
      this.isClosing = true;
      this.setup.onRetire(event.reason);
    } else if (event.type === 'context') {
      this.update({ appId: event.appId, master: event.master, uiUrl: event.uiUrl ?? undefined });
    } else if (event.type === 'holdings') {
      const holds = { executors: event.executors, cores: event.cores };
      if (!isDeepStrictEqual(holds, this.facts.holds)) this.update({ holds });
    } else if (event.type === 'memory') {
      this.update({ memory: { used: event.used, max: event.max } });
    }
  }

  private update(facts: typeof this.facts): void {
    this.facts = { ...this.facts, ...facts };
    this.setup.onChange();
  }

  private route(stream: 'stdout' | 'stderr', bytes: Buffer, number: number): void {
    const { call } = this;
    if (call?.execution && call.hasStarted && (number === 0 || number === call.number)) {
      call.execution.output(stream, bytes);
    } else if (stream === 'stderr' || number === 0) {
      this.strayTail = (this.strayTail + bytes.toString()).slice(-STRAY_TAIL_CHARACTERS);
      // What the JVM itself says reaches the log no other way. A full disk must not end the session.
      appendFile(this.setup.logFile, bytes).catch(() => undefined);
    }
  }
}
