import { storageFor } from '../common/paths';
import { JobFinder } from '../project/jobs';
import { openProject } from '../project/open';
import { Workshop } from '../runner/workshop';
import { History } from '../runs/history';
import { Planner } from '../runs/planner';
import { Runs } from '../runs/runs';
import { Targets } from '../runs/targets';
import type { ServiceEvent } from './protocol';

/** All that a service holds for its project. */
export interface Core {
  jobs: JobFinder;
  workshop: Workshop;
  planner: Planner;
  targets: Targets;
  runs: Runs;
  close(): Promise<void>;
}

export function openCore(root: string, emit: (event: ServiceEvent) => void): Core {
  const storage = storageFor(root);
  const project = openProject(root, storage);
  const jobs = new JobFinder(root);
  const workshop = new Workshop(root, storage, project);
  const targets = new Targets(workshop, () =>
    emit({ type: 'sessions', sessions: targets.local.pool.list() }),
  );
  const planner = new Planner(root, jobs, targets);
  const runs = new Runs(planner, new History(storage.state), {
    changed: (run) => emit({ type: 'run', run }),
    removed: (ids) => emit({ type: 'runsRemoved', ids }),
  });
  return {
    jobs,
    workshop,
    planner,
    targets,
    runs,
    async close() {
      targets.local.pool.dismissAll();
      const live = runs.liveRuns();
      for (const run of live) run.letGo();
      await Promise.all(live.map(({ ended }) => ended));
      await Promise.all([targets.close(), project.close()]);
    },
  };
}
