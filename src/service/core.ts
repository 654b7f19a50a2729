import { storageFor } from '../common/paths';
import { JobFinder } from '../project/jobs';
import { openProject } from '../project/open';
import { Workshop } from '../runner/workshop';
import { History } from '../runs/history';
import { Runs } from '../runs/runs';
import { Targets } from '../runs/targets';
import type { ServiceEvent } from './protocol';

/** All that a service holds for its project. */
export interface Core {
  jobs: JobFinder;
  workshop: Workshop;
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
  const runs = new Runs(root, jobs, targets, new History(storage.state), {
    changed: (run) => emit({ type: 'run', run }),
    removed: (ids) => emit({ type: 'runsRemoved', ids }),
  });
  return {
    jobs,
    workshop,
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
