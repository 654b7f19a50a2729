import { unlessAborted } from '../common/abort';
import type { Caller } from '../common/environment';
import { messageOf, UserError } from '../common/errors';
import type { Job, Mode } from '../project/job';
import type { JobFinder } from '../project/jobs';
import { ExitCode } from './exit-code';
import type { History } from './history';
import { LiveRun } from './live-run';
import { type Reading, readLog } from './log-reader';
import { isFinal, type OutputChunk, type Run, type RunRequest } from './run';
import { hasMaskedSecrets, maskSecrets } from './secrets';
import type { Credentials, Targets } from './targets';

export interface RunsListener {
  changed(run: Run): void;
  removed(ids: string[]): void;
}

export interface Origin {
  caller: Caller;
  credentials?: Credentials;
}

/** Starts the runs of one project, and answers for those of the past. */
export class Runs {
  private readonly live = new Map<string, LiveRun>();
  /** Requests with their secrets, which are never stored. */
  private readonly unmasked = new Map<string, RunRequest>();
  /** The last run whose output is partly in memory, because the disk would not take it. */
  private lastUnstored: LiveRun | undefined;

  constructor(
    private readonly root: string,
    private readonly jobs: JobFinder,
    private readonly targets: Targets,
    private readonly history: History,
    private readonly listener: RunsListener,
  ) {}

  async start(request: RunRequest, trigger: Run['trigger'], { caller, credentials }: Origin): Promise<Run> {
    const job = await this.jobFor(request);
    const { target, credential } = await this.targets.choose(job.options.target, credentials);
    const mode = modeOf(job);
    if (!target.capabilities.modes.includes(mode)) {
      const remedy = `Use --mode ${target.capabilities.modes.join(' or ')}.`;
      throw new UserError(`The target ${target.name} has no ${mode} mode.`, { remedy, wrongCall: true });
    }

    const id = this.history.nextId();
    const at = new Date().toISOString();
    const record: Run = {
      id,
      job: job.name,
      ...(job.program.kind === 'class' && { mainClass: job.program.mainClass }),
      mode,
      target: target.name,
      state: 'QUEUED',
      exitCode: null,
      appId: null,
      description: job.options.description,
      trigger,
      request: maskSecrets(request),
      createdAt: at,
      transitions: [{ state: 'QUEUED', at }],
      canStop: target.capabilities.stop,
      canDisconnect: target.capabilities.disconnect,
    };
    const folder = this.history.folderOf(id);
    const onChange = (changed: Run): void => this.store(changed);
    const run = new LiveRun(record, { root: this.root, folder, job, target, caller, credential, onChange });
    const earlier = [...this.live.values()].filter(
      (other) => other.record.job === job.name && other.record.target === target.name,
    );
    this.live.set(id, run);
    if (hasMaskedSecrets(record.request)) this.unmasked.set(id, request);
    this.store(record);
    void run.execute((signal) => (trigger === 'save' ? succeed(run, earlier, signal) : Promise.resolve()));
    return record;
  }

  rerun(id: string, origin: Origin): Promise<Run> {
    const { request } = this.get(id);
    if (hasMaskedSecrets(request) && !this.unmasked.has(id)) {
      const remedy = 'Start it again with its arguments and settings.';
      throw new UserError(`Run ${id} was given a secret, and the history keeps none.`, { remedy });
    }
    return this.start(this.unmasked.get(id) ?? request, 'manual', origin);
  }

  list(): Run[] {
    return this.history.list();
  }

  get(id: string): Run {
    const run = this.history.get(id);
    if (run) return run;
    throw new UserError(`There is no run ${id}.`, {
      remedy: '"sparkloop runs" lists them.',
      wrongCall: true,
    });
  }

  liveRuns(): LiveRun[] {
    return [...this.live.values()];
  }

  /** Settles when the run has ended. One that already has is left as it is. */
  async end(id: string, how: 'stop' | 'kill' | 'disconnect'): Promise<Run> {
    const run = this.live.get(id);
    if (!run) return this.get(id);
    if (how === 'disconnect' && !run.record.canDisconnect) {
      throw new UserError(`Run ${id} cannot go on without Sparkloop.`, {
        remedy: 'Stop it instead.',
        wrongCall: true,
      });
    }
    run[how]();
    return run.ended;
  }

  stopAll(): Promise<Run[]> {
    return Promise.all([...this.live.keys()].map((id) => this.end(id, 'stop')));
  }

  output(id: string, reading: Reading): AsyncGenerator<OutputChunk> {
    const run =
      this.live.get(this.get(id).id) ?? (this.lastUnstored?.record.id === id ? this.lastUnstored : undefined);
    return readLog(this.history.folderOf(id), run?.log, reading);
  }

  private async jobFor({ job, sql, options }: RunRequest): Promise<Job> {
    return sql === undefined
      ? this.jobs.resolve(job, options)
      : { name: 'SQL', program: { kind: 'sql', text: sql }, options };
  }

  private store(run: Run): void {
    const before = this.history.get(run.id);
    const hasEnded = isFinal(run.state);
    if (hasEnded) {
      const live = this.live.get(run.id);
      if (live?.log.unwritten.length) this.lastUnstored = live;
      this.live.delete(run.id);
    }
    try {
      this.history.save(run, { toDisk: before?.state !== run.state || before.appId !== run.appId });
      const removed = hasEnded ? this.history.prune() : [];
      for (const id of removed) this.unmasked.delete(id);
      if (removed.length > 0) this.listener.removed(removed);
    } catch (error) {
      console.error(`Run ${run.id} could not be stored: ${messageOf(error)}`);
    }
    this.listener.changed(run);
  }
}

function modeOf({ program, options }: Job): Mode {
  if (program.kind === 'class') return options.mode ?? 'jar-class';
  return program.kind === 'python' ? 'jar' : 'jar-class';
}

/** A save replaces the same job's earlier runs, except one that may be writing, which it waits for. */
async function succeed(run: LiveRun, earlier: LiveRun[], signal: AbortSignal): Promise<void> {
  for (const other of earlier) {
    if (await unlessAborted(other.mayBeWriting(), signal)) {
      const activity = `Waiting for run ${other.record.id}, which may be writing data`;
      run.say(`${activity}.`);
      run.update({ activity });
    } else {
      other.stop({
        exitCode: ExitCode.stopped,
        failure: { message: `A newer save replaced it with run ${run.record.id}.` },
      });
    }
  }
  await unlessAborted(Promise.all(earlier.map(({ ended }) => ended)), signal);
}
