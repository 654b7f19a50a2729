import type { JobOptions } from '../project/job';
import type { Run, RunRequest } from '../runs/run';
import type { Origin } from '../runs/runs';
import type { Credentials } from './credentials';
import type { JobMemory } from './job-memory';
import type { OpenProject, ProjectJob } from './open-project';
import type { Output } from './output';
import { callerFor, readSettings } from './settings';
import type { ProjectRun } from './workspace';

/** Every run from the editor starts here, so that all get the same settings. */
export class Launcher {
  constructor(
    private readonly memory: JobMemory,
    private readonly credentials: Credentials,
    private readonly output: Output,
  ) {}

  startJob(chosen: ProjectJob, options: JobOptions, trigger: Run['trigger']): Promise<Run> {
    const { project, job } = chosen;
    const { args } = this.memory.get(chosen);
    const { keepState } = job.options;
    const own = { ...(args && { args }), ...(keepState !== undefined && { keepState }) };
    return this.start(project, { job: job.name, options: { ...own, ...options } }, trigger);
  }

  async start(project: OpenProject, { options, ...rest }: RunRequest, trigger: Run['trigger']): Promise<Run> {
    const { keepState } = readSettings(project.uri);
    const request = {
      ...rest,
      options: { ...(keepState && { keepState }), target: project.pickedTarget, ...options },
    };
    this.output.reveal();
    return project.service.call('startRun', { ...(await this.originIn(project)), request, trigger });
  }

  async rerun({ project, run }: ProjectRun): Promise<Run> {
    this.output.reveal();
    return project.service.call('rerun', { ...(await this.originIn(project)), id: run.id });
  }

  /** The service finds the job's target, and gives it only the credential for its own address. */
  private async originIn(project: OpenProject): Promise<Origin> {
    return { caller: callerFor(project.uri), credentials: await this.credentials.for(project) };
  }
}
