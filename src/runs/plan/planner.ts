import type { Caller } from '../../common/environment';
import { readConfig } from '../../project/config/read';
import type { Validation } from '../../project/config/validation';
import type { Job, Mode } from '../../project/jobs/job';
import type { JobFinder } from '../../project/jobs/job-finder';
import { withOptionFiles } from '../../project/jobs/option-files';
import { onTarget } from '../../project/jobs/target-options';
import { chooseMode, debugRefusal } from '../../runner/modes';
import type { RunRequest } from '../run';
import { orderSteps } from './dependency-order';
import type { ChosenTarget, Origin, Targets } from './targets';

/** A request with all that decides how it runs. Nothing has been built, started or recorded for it. */
export interface PlannedRun extends ChosenTarget {
  root: string;
  request: RunRequest;
  caller: Caller;
  /** With the request's options, the target's settings and the project's defaults merged into its options. */
  job: Job;
  mode: Mode;
  validation: Validation;
}

/** Runs that start together. Numbers are indexes into `steps`. */
export interface PlannedBatch {
  /** Each comes after those that it needs. */
  steps: { planned: PlannedRun; needs: number[] }[];
  /** The step of each request. The other steps are their dependencies. */
  asked: number[];
}

/** Turns a request into a job on a target, for a run or for a question about one. */
export class RunPlanner {
  constructor(
    readonly root: string,
    readonly jobs: JobFinder,
    readonly targets: Targets,
  ) {}

  /** The job that a request names, before its target is looked at. */
  jobFor({ job, sql, tests, options: given, rowLimit }: RunRequest, { caller }: Origin): Promise<Job> {
    if (tests) return Promise.resolve(this.jobs.forTests(tests, given));
    const options = rowLimit === undefined ? given : { ...given, rowLimit };
    return sql === undefined
      ? this.jobs.resolve(job, options, caller.env)
      : this.jobs.forSql(sql, options, caller.env);
  }

  /** Plans one job, without those that it depends on. `known` is the request's job, if the caller has found it. */
  async plan(request: RunRequest, origin: Origin, known?: Job): Promise<PlannedRun> {
    const { root } = this;
    const found = known ?? (await this.jobFor(request, origin));
    const chosen = await this.targets.choose(found.options.target, origin);
    const job = await withOptionFiles(onTarget(request.debug ? forDebugging(found) : found, chosen.config));
    const { validation } = await readConfig(root, origin.caller.env);
    const mode = chooseMode(job, chosen.config);
    const refusal = request.debug && debugRefusal(found, chosen.config);
    if (refusal) throw refusal;
    return { ...chosen, root, request, caller: origin.caller, job, mode, validation };
  }

  /** Plans the jobs and all that they depend on. It throws if any of them cannot be planned. */
  async planAll(requests: RunRequest[], origin: Origin): Promise<PlannedBatch> {
    const ordered = await orderSteps(requests, (request) => this.jobFor(request, origin));
    const steps: PlannedBatch['steps'] = [];
    for (const { request, job, needs } of ordered.steps) {
      const planned = await this.plan(request, origin, job);
      steps.push({ planned, needs: needs.map((step) => ordered.steps.indexOf(step)) });
    }
    return { steps, asked: ordered.asked.map((step) => ordered.steps.indexOf(step)) };
  }
}

/** A debugged run has no timeout, since it may rest at a breakpoint, and no retry, since nobody would attach to it. */
function forDebugging(job: Job): Job {
  return { ...job, options: { ...job.options, timeout: 0, retries: 0 } };
}
