import { createHash } from 'node:crypto';
import { deferred } from '../../common/deferred';
import type { Caller } from '../../common/environment';
import { describeFailure, type Failure, toFailure, UserError } from '../../common/errors';
import { storageFor } from '../../common/paths';
import type { Job } from '../../project/jobs/job';
import { BuildError } from '../../project/project';
import type { Credential, Execution, Outcome, Progress } from '../../runner/target';
import { compareOutput, hasBegun } from './comparison';
import { ExitCode } from '../exit-code';
import { describeJobFailure } from '../failure/job-failure';
import { LogWriter } from '../output/log-writer';
import type { Run, RunState } from '../run';
import { advance, hasBeenSubmitted } from './states';
import { describeEnd, describeState, statusText } from './status-lines';
import { kindOf } from '../../project/jobs/kinds/kinds';
import { RunAttachments } from './run-attachments';
import type { Validation } from '../../project/config/validation';
import { log } from '../../common/log';
import { RunInput } from './run-input';

const STDERR_TAIL_BYTES = 256 * 1024;

export interface RunSetup {
  root: string;
  folder: string;
  job: Job;
  caller: Caller;
  credential: Credential | undefined;
  /** True for a run of `sparkloop serve`, whose client prints the states and explains the job's failure itself. */
  isRelayed?: boolean;
  validation?: Validation;
  /** Finds the earlier run with which this one's output is compared. */
  runBefore(run: Run): Run | undefined;
  onChange(run: Run): void;
}

/** A run that has not ended. It turns what its target reports into a record and a log. */
export class LiveRun {
  readonly log: LogWriter;
  readonly attachments: RunAttachments;
  readonly input = new RunInput();
  private readonly stdoutHash = createHash('sha256');
  private readonly ending = deferred<Run>();
  readonly ended = this.ending.promise;

  private readonly stopping = new AbortController();
  private readonly killing = new AbortController();
  private readonly disconnecting = new AbortController();
  private stopCause: { exitCode: number; failure?: Failure } | undefined;
  private isDetaching = false;
  private timeoutTimer: NodeJS.Timeout | undefined;
  private writeCheck = (): Promise<boolean> => Promise.resolve(true);
  private stderrTail: Buffer[] = [];
  private stderrTailBytes = 0;

  constructor(
    public record: Run,
    private readonly setup: RunSetup,
  ) {
    this.log = new LogWriter(setup.folder);
    this.attachments = new RunAttachments({
      folder: setup.folder,
      validation: setup.validation ?? {},
      keepsOutputs: setup.job.options.keepOutputs !== false && !kindOf(record).runsTests,
      stateFolder: storageFor(setup.root).state,
      notice: (text) => this.say(text),
      print: (text) => this.log.append('results', Buffer.from(text)),
      update: (facts) => this.update(facts),
    });
  }

  /**
   * Does the run's work and records how it ended. If the job was submitted and failed, `retry` is called before
   * the failure is published, and gives the id of the run that repeats it.
   */
  async execute(work: (execution: Execution) => Promise<Outcome>, retry?: () => string): Promise<void> {
    let outcome: Outcome;
    const isResumed = hasBegun(this.record);
    try {
      outcome = await work(this.execution());
    } catch (error) {
      if (!(error instanceof UserError) && !this.stopping.signal.aborted)
        log.error(`Run ${this.record.id} failed unexpectedly.`, error);
      if (error instanceof BuildError) this.update({ problems: error.problems });
      outcome = this.stopping.signal.aborted
        ? { state: 'KILLED' }
        : { state: 'FAILED', failure: toFailure(error) };
    }
    clearTimeout(this.timeoutTimer);
    this.attachments.finish();
    if (outcome.state === 'LOST' && this.isDetaching) outcome = { state: 'UNKNOWN' };
    if (outcome.state !== 'UNKNOWN')
      this.record = { ...this.record, ...(await this.exitCodeAndFailure(outcome)) };
    else if (outcome.failure) this.say(describeFailure(outcome.failure));

    if (outcome.state !== 'UNKNOWN' && !isResumed && hasBegun(this.record)) this.compareWithEarlierRun();
    for (const line of describeEnd(this.record)) this.sayUnlessRelayed(line);
    if (outcome.state === 'FAILED' && hasBeenSubmitted(this.record) && !this.stopCause) {
      this.record = { ...this.record, retriedAs: retry?.() };
    }
    this.record = advance(this.record, outcome.state, new Date());
    this.sayUnlessRelayed(describeState(this.record));
    this.log.close();
    this.setup.onChange(this.record);
    this.ending.resolve(this.record);
  }

  /** A run that has not left this machine can always be stopped. */
  get canStop(): boolean {
    return this.record.canStop || !hasBeenSubmitted(this.record);
  }

  stop(cause: { exitCode: number; failure?: Failure } = { exitCode: ExitCode.stopped }): void {
    this.stopCause ??= cause;
    if (!this.canStop) {
      this.disconnecting.abort();
      return;
    }
    if (!this.stopping.signal.aborted) this.update({ activity: 'Stopping' });
    this.stopping.abort();
  }

  kill(): void {
    this.stop();
    if (this.canStop) this.killing.abort();
  }

  disconnect(): void {
    if (hasBeenSubmitted(this.record)) this.disconnecting.abort();
    else this.stop();
  }

  /** Lets go of the run because the service ends. One with a handle stays UNKNOWN, for the next service to resume. */
  detach(): void {
    this.isDetaching = this.record.handle !== undefined;
    if (this.record.canDisconnect) this.disconnect();
    else this.stop();
  }

  skip(reason: string): void {
    this.update({ skipped: true });
    this.stop({ exitCode: ExitCode.failed, failure: { message: reason } });
  }

  /** Whether stopping it now could lose or tear data. */
  async mayBeWriting(): Promise<boolean> {
    return hasBeenSubmitted(this.record) && (await this.writeCheck());
  }

  /** Adds a line of Sparkloop's own to the run's output. */
  say(text: string): void {
    this.log.append('status', Buffer.from(statusText(text)));
  }

  update(change: Partial<Run>): void {
    this.record = { ...this.record, ...change };
    this.setup.onChange(this.record);
  }

  private compareWithEarlierRun(): void {
    if (kindOf(this.record).runsTests) return;
    const record = { ...this.record, stdoutDigest: this.stdoutHash.digest('hex') };
    this.record = { ...record, comparison: compareOutput(record, this.setup.runBefore(record)) };
  }

  private sayUnlessRelayed(text: string): void {
    if (!this.setup.isRelayed) this.say(text);
  }

  private execution(): Execution {
    const { job, caller, credential, folder } = this.setup;
    const whileLive =
      <Args extends unknown[]>(action: (...args: Args) => void) =>
      (...args: Args): void => {
        if (!this.log.isClosed) action(...args);
      };
    return {
      id: this.record.id,
      mode: this.record.mode,
      debug: this.record.request.debug,
      job,
      caller,
      credential,
      directory: folder,
      signal: this.stopping.signal,
      kill: this.killing.signal,
      disconnect: this.disconnecting.signal,
      progress: whileLive((activity) => this.update({ activity })),
      report: whileLive((progress) => this.report(progress)),
      notice: (text) => {
        log.info(`Run ${this.record.id}: ${text}`);
        this.say(text);
      },
      log: (bytes) => this.log.append('build', bytes),
      output: (stream, bytes) => {
        this.log.append(stream, bytes);
        if (stream === 'stdout' && this.record.stdoutDigest === undefined) this.stdoutHash.update(bytes);
        if (stream === 'stderr' || kindOf(job.program).joinsStderrToStdout) this.keepTail(bytes);
      },
      readInput: () => this.input.read(),
      attach: (event) => this.attachments.receive(event),
      onWriteCheck: (check) => (this.writeCheck = check),
    };
  }

  private report({ state, ...facts }: Progress): void {
    if (state) this.changeState(state);
    this.update(facts);
  }

  private changeState(state: RunState): void {
    const before = this.record;
    this.record = advance(before, state, new Date());
    if (this.record === before) return;
    this.sayUnlessRelayed(describeState(this.record));
    const { timeout } = this.setup.job.options;
    if (timeout && hasBeenSubmitted(this.record)) {
      const failure = { message: `The run passed its timeout of ${timeout} s.` };
      // A longer delay than this would make the timer fire at once.
      const delay = Math.min(timeout * 1000, 2 ** 31 - 1);
      this.timeoutTimer ??= setTimeout(() => this.stop({ exitCode: ExitCode.timedOut, failure }), delay);
    }
  }

  private keepTail(bytes: Buffer): void {
    this.stderrTail.push(bytes);
    this.stderrTailBytes += bytes.length;
    if (this.stderrTailBytes < 2 * STDERR_TAIL_BYTES) return;
    this.stderrTail = [Buffer.concat(this.stderrTail).subarray(-STDERR_TAIL_BYTES)];
    this.stderrTailBytes = STDERR_TAIL_BYTES;
  }

  private async exitCodeAndFailure({
    state,
    exitCode,
    failure,
  }: Outcome): Promise<Pick<Run, 'exitCode' | 'failure'>> {
    if (state === 'FINISHED') return { exitCode: 0 };
    if (state === 'KILLED') return { failure, ...(this.stopCause ?? { exitCode: ExitCode.stopped }) };
    if (state === 'LOST') {
      const timedOut = this.stopCause?.exitCode === ExitCode.timedOut;
      return { exitCode: timedOut ? ExitCode.timedOut : ExitCode.failed, failure };
    }
    const code = exitCode ?? (failure?.wrongCall ? ExitCode.wrongCall : ExitCode.failed);
    if (failure || this.setup.isRelayed) return { exitCode: code, failure };
    const stderr = Buffer.concat(this.stderrTail).toString();
    return { exitCode: code, failure: await describeJobFailure(this.setup.root, stderr, code) };
  }
}
