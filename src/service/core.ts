import { storageFor } from '../common/paths';
import { JobFinder } from '../project/jobs/job-finder';
import { openProject } from '../project/build-tools/open-project';
import { JobBuilder } from '../runner/build/job-builder';
import { log } from '../common/log';
import { KeptOutputs } from '../runner/data/kept-outputs';
import { History } from '../runs/record/history';
import { RunPlanner } from '../runs/plan/planner';
import { RunScheduler } from '../runs/schedule/scheduler';
import { Targets } from '../runs/plan/targets';
import type { ServiceEvent } from './protocol';
import { RunRegistry } from '../runs/record/run-registry';

/** All that a service holds for its project. */
export interface Core {
  jobs: JobFinder;
  builder: JobBuilder;
  planner: RunPlanner;
  targets: Targets;
  runs: RunRegistry;
  scheduler: RunScheduler;
  close(): Promise<void>;
}

export function openCore(root: string, emit: (event: ServiceEvent) => void): Core {
  const storage = storageFor(root);
  const project = openProject(root, storage);
  const jobs = new JobFinder(root);
  const builder = new JobBuilder(root, storage, project);
  const targets = new Targets(builder, () => emit({ type: 'sessions', sessions: targets.local.pool.list() }));
  const planner = new RunPlanner(root, jobs, targets);
  const runs = new RunRegistry(new History(storage.state), {
    changed: (run) => emit({ type: 'run', run }),
    removed: (ids) => emit({ type: 'runsRemoved', ids }),
  });
  try {
    new KeptOutputs(storage.state).prune();
  } catch (error) {
    log.error('Old copies of outputs could not be deleted.', error);
  }
  return {
    jobs,
    builder,
    planner,
    targets,
    runs,
    scheduler: new RunScheduler(planner, runs),
    async close() {
      targets.local.pool.dismissAll();
      const live = runs.liveRuns();
      for (const run of live) run.detach();
      await Promise.all(live.map(({ ended }) => ended));
      await Promise.all([targets.close(), project.close()]);
    },
  };
}
