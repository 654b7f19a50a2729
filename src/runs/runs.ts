import { unlessAborted } from '../common/abort';
import type { Caller } from '../common/environment';
import { UserError } from '../common/errors';
import type { Job, Mode } from '../project/job';
import type { JobFinder } from '../project/jobs';
import { ExitCode } from './exit-code';
import type { History } from './history';
import type { LiveRun } from './live-run';
import type { Run, RunRequest } from './run';
import { RunBook, type RunsListener } from './run-book';
import { hasMaskedSecrets } from './secrets';
import type { Credentials, Targets } from './targets';

export interface Origin {
  caller: Caller;
  credentials?: Credentials;
}

/** Starts the runs of one project, and answers for those of the past. */
export class Runs extends RunBook {
  /** Requests with their secrets, which are never stored. */
  private readonly unmasked = new Map<string, RunRequest>();

  constructor(
    private readonly root: string,
    private readonly jobs: JobFinder,
    private readonly targets: Targets,
    history: History,
    listener: RunsListener,
  ) {
    super(history, {
      changed: (run) => listener.changed(run),
      removed: (ids) => {
        for (const id of ids) this.unmasked.delete(id);
        listener.removed(ids);
      },
    });
  }

  async start(request: RunRequest, trigger: Run['trigger'], { caller, credentials }: Origin): Promise<Run> {
    const job = await this.jobFor(request);
    const { target, credential } = await this.targets.choose(job.options.target, credentials);
    const mode = modeOf(job);
    if (!target.capabilities.modes.includes(mode)) {
      const remedy = `Use --mode ${target.capabilities.modes.join(' or ')}.`;
      throw new UserError(`The target ${target.name} has no ${mode} mode.`, { remedy, wrongCall: true });
    }

    const earlier = this.liveRuns().filter(
      (other) => other.record.job === job.name && other.record.target === target.name,
    );
    const run = this.open(request, trigger, mode, { root: this.root, job, target, caller, credential });
    const { record } = run;
    if (hasMaskedSecrets(record.request)) this.unmasked.set(record.id, request);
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

  private async jobFor({ job, sql, options }: RunRequest): Promise<Job> {
    return sql === undefined
      ? this.jobs.resolve(job, options)
      : { name: 'SQL', program: { kind: 'sql', text: sql }, options };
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
