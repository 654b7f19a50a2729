import type { JobOptions } from '../project/job';
import type { Run, RunRequest } from '../runs/run';
import type { JobMemory } from './job-memory';
import type { OpenProject, ProjectJob } from './open-project';
import type { Output } from './output';
import { callerFor, readSettings } from './settings';
import type { ProjectRun } from './workspace';

/** Every run from the editor starts here, so that all get the same settings. */
export class Launcher {
  constructor(
    private readonly memory: JobMemory,
    private readonly output: Output,
  ) {}

  startJob(chosen: ProjectJob, options: JobOptions, trigger: Run['trigger']): Promise<Run> {
    const { project, job } = chosen;
    const { args } = this.memory.get(chosen);
    const { keepState } = job.options;
    const own = { ...(args && { args }), ...(keepState !== undefined && { keepState }) };
    return this.start(project, { job: job.name, options: { ...own, ...options } }, trigger);
  }

  start(project: OpenProject, { options, ...rest }: RunRequest, trigger: Run['trigger']): Promise<Run> {
    const { keepState } = readSettings(project.uri);
    const request = { ...rest, options: { ...(keepState && { keepState }), ...options } };
    this.output.reveal();
    return project.service.call('startRun', { caller: callerFor(project.uri), request, trigger });
  }

  rerun({ project, run }: ProjectRun): Promise<Run> {
    this.output.reveal();
    return project.service.call('rerun', { caller: callerFor(project.uri), id: run.id });
  }
}
