import { readFile } from 'node:fs/promises';
import type { Caller } from '../../common/environment';
import type { Jdk } from '../../project/jdk/jdk';
import type { Job } from '../../project/jobs/job';
import { kindOf } from '../../project/jobs/kinds/kinds';
import type { Module, Operation, Project } from '../../project/project';

/** After this many compiles of a file, the JVM has compiled most of what scalac does for it. */
const WARMING_COMPILES = 8;

/** Runs that follow each other closely should have the machine to themselves. */
const QUIET_MS = 2000;

/** Compiles while nobody waits, so that the first edits are quick. Errors are ignored, since a run reports them. */
export class CompilerWarmUp {
  /** Both the builds of runs and our own compiles warm scalac. */
  private compiles = 0;
  private builds = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly project: Pick<Project, 'warmUp' | 'precompile'>) {}

  /** For a job that has not run yet. */
  start(job: Job, module: Module, jdk: Jdk, caller: Caller): void {
    if (!kindOf(job.program).isBuilt || job.options.jar !== undefined) return;
    const buildsBefore = this.builds;
    this.project
      .warmUp(module, jdk, silentOperation(caller))
      .then(() => this.warmScalac(job, caller, buildsBefore))
      .catch(ignore);
  }

  /** Call this when a run has ended. It starts neither the build tool nor a JVM. */
  startWhenQuiet(job: Job, caller: Caller): void {
    clearTimeout(this.timer);
    if (this.compiles >= WARMING_COMPILES || scalaFileOf(job) === undefined) return;
    const warm = (): void => void this.warmScalac(job, caller, this.builds).catch(ignore);
    this.timer = setTimeout(warm, QUIET_MS).unref();
  }

  /** Call this when a run begins its build. */
  giveWay(): void {
    clearTimeout(this.timer);
    this.builds++;
    this.compiles++;
  }

  private async warmScalac(job: Job, caller: Caller, buildsBefore: number): Promise<void> {
    const file = scalaFileOf(job);
    if (file === undefined) return;
    const text = await readFile(file, 'utf8');
    // The last turn has the saved text, which leaves nothing to compile for a run with no edit.
    for (let left = WARMING_COMPILES; left >= 0 && this.builds === buildsBefore; left--, this.compiles++)
      await this.project.precompile({ [file]: text + '\n'.repeat(left) }, silentOperation(caller));
  }
}

function scalaFileOf({ source }: Job): string | undefined {
  return source?.file.endsWith('.scala') ? source.file : undefined;
}

function silentOperation(caller: Caller): Operation {
  return { caller, signal: new AbortController().signal, progress: ignore, notice: ignore, log: ignore };
}

function ignore(): undefined {
  return undefined;
}
