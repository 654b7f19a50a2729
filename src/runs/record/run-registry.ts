import { UserError } from '../../common/errors';
import type { Mode } from '../../project/jobs/job';
import { runBefore } from './comparison';
import { ExitCode } from '../exit-code';
import type { History } from './history';
import { LiveRun, type RunSetup } from './live-run';
import { type Reading, readLog } from '../output/log-reader';
import { isResumable, isFinal, type OutputChunk, type Run, type RunRequest } from '../run';
import { maskSecrets, hasMaskedSecrets } from './secrets';
import { advance } from './states';
import { mainClassOf } from '../../project/jobs/kinds/kinds';
import { type AttachmentName, ATTACHMENTS } from '../../runner/attachments/attachments';
import { log } from '../../common/log';
import type { Target } from '../../runner/target';

export interface RunsListener {
  changed(run: Run): void;
  removed(ids: string[]): void;
}

type Setup = Omit<RunSetup, 'folder' | 'runBefore' | 'onChange'>;

/** What a new run's record is made from. A PlannedRun is one. */
interface NewRun extends Setup {
  request: RunRequest;
  mode: Mode;
  target: Pick<Target, 'name' | 'capabilities'>;
}

/** The runs that are going on and those of the past, whatever their jobs and targets. */
export class RunRegistry {
  private readonly live = new Map<string, LiveRun>();
  /** Requests with their secrets, which are never stored. */
  private readonly unmasked = new Map<string, RunRequest>();
  /** The last run whose output is partly in memory, because the disk would not take it. */
  private lastUnstored: LiveRun | undefined;

  constructor(
    private readonly history: History,
    private readonly listener: RunsListener,
  ) {}

  /** Records a run as QUEUED. The caller executes it. */
  open(setup: NewRun, { trigger, ...facts }: Pick<Run, 'trigger' | 'attempt' | 'batch'>): LiveRun {
    const { request, job, mode, target } = setup;
    const id = this.history.nextId();
    const at = new Date().toISOString();
    const record: Run = {
      id,
      job: job.name,
      kind: job.program.kind,
      mainClass: mainClassOf(job.program),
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
      ...facts,
    };
    if (hasMaskedSecrets(record.request)) this.unmasked.set(id, request);
    const run = this.track(record, setup);
    this.store(record);
    return run;
  }

  /** The id that the next run will get. */
  upcomingId(): string {
    return this.history.upcomingId();
  }

  /** The runs that are not over, and that nobody follows. */
  unfollowed(): Run[] {
    return this.list().filter((run) => isResumable(run) && !this.live.has(run.id));
  }

  /** Makes a recorded run live. The caller executes it. */
  track(record: Run, setup: Setup): LiveRun {
    const folder = this.history.folderOf(record.id);
    const run = new LiveRun(record, {
      ...setup,
      folder,
      runBefore: (ended) => runBefore(ended, this.list()),
      onChange: (changed) => this.store(changed),
    });
    this.live.set(record.id, run);
    return run;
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

  /** A run's request as it was given. One with a secret is known only to the service that started the run. */
  requestOf(id: string): RunRequest {
    const { request } = this.get(id);
    const whole = hasMaskedSecrets(request) ? this.unmasked.get(id) : request;
    if (whole) return whole;
    throw new UserError(`Run ${id} was given a secret, and the history keeps none.`, {
      remedy: 'Start it again with its arguments and settings.',
    });
  }

  liveRun(id: string): LiveRun | undefined {
    return this.live.get(id);
  }

  liveRuns(): LiveRun[] {
    return [...this.live.values()];
  }

  /** Ends a run, and settles when it has ended. For a run that has failed and is being retried, it ends the retry. */
  async end(id: string, how: 'stop' | 'kill' | 'disconnect'): Promise<Run> {
    const run = this.live.get(id);
    if (!run) {
      const past = this.get(id);
      return past.retriedAs === undefined ? this.endUnfollowed(past, how) : this.end(past.retriedAs, how);
    }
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

  folderOf(id: string): string {
    return this.history.folderOf(this.get(id).id);
  }

  /** The content of one of a run's attachments, so far. Undefined if the run has none. */
  attachment(id: string, name: AttachmentName): unknown {
    return this.live.get(id)?.attachments.current(name) ?? ATTACHMENTS[name].read?.(this.folderOf(id));
  }

  private endUnfollowed(run: Run, how: string): Run {
    if (isFinal(run.state)) return run;
    if (how !== 'disconnect') {
      throw new UserError(`Run ${run.id} could not be picked up from ${run.target}.`, {
        remedy: 'Give the target its credential, or disconnect from the run.',
      });
    }
    const failure = { message: 'The run was disconnected. The job may still be running on the server.' };
    this.store({ ...advance(run, 'LOST', new Date()), exitCode: ExitCode.failed, failure });
    return this.get(run.id);
  }

  private store(run: Run): void {
    const before = this.history.get(run.id);
    if (before?.state !== run.state) log.info(describeForLog(run));
    const hasEnded = isFinal(run.state);
    const live = this.live.get(run.id);
    if (live?.log.isClosed) {
      if (live.log.unwritten.length > 0) this.lastUnstored = live;
      this.live.delete(run.id);
    }
    try {
      const toDisk = (['state', 'appId', 'handle'] as const).some((key) => before?.[key] !== run[key]);
      this.history.save(run, { toDisk });
      const removed = hasEnded ? this.history.prune() : [];
      for (const id of removed) this.unmasked.delete(id);
      if (removed.length > 0) this.listener.removed(removed);
    } catch (error) {
      log.error(`Run ${run.id} could not be stored.`, error);
    }
    this.listener.changed(run);
  }
}

/** The failure is left out, since a job's exception may hold its data. */
function describeForLog({ id, job, kind, mode, target, state, exitCode }: Run): string {
  const details = state === 'QUEUED' ? ` (${job}, ${kind}, ${mode} on ${target})` : '';
  return `Run ${id}${details} is ${state}${exitCode === null ? '' : `, with exit code ${exitCode}`}.`;
}
