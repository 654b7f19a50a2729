import { mergeEnvironments } from '../../common/environment';
import { Checks } from '../../checks/rules/checks';
import { problemsIn, type Result } from '../../checks/rules/report';
import type { Problem } from '../../common/errors';
import { kindOf } from '../../project/jobs/kinds/kinds';
import { BuildError } from '../../project/project';
import type { Execution, Outcome } from '../../runner/target';
import type { PlannedRun } from '../plan/planner';

/**
 * Hands a planned run to its target, which builds and runs it, unless a check stops it. The target does the
 * build because it chooses the JDK, and can start Spark meanwhile.
 */
export async function launch(planned: PlannedRun, execution: Execution): Promise<Outcome> {
  // The checks are about what spark-submit would be given.
  if (kindOf(planned.job.program).runsTests) return planned.target.run(execution);
  const checks = checksFor(planned);
  const enforce = (latest: Result[], warnings: Problem[]): void => {
    const problems = [...warnings, ...problemsIn(checks)];
    if (checks.stopsRun) {
      const remedy = 'Mend it, or list its key in "validation.ignore" in sparkloop.json.';
      throw new BuildError('A check stopped the run.', problems, remedy);
    }
    for (const { message } of problemsIn({ results: latest, stopsRun: false })) execution.notice(message);
    if (problems.length > warnings.length) execution.report({ problems });
  };
  enforce(await checks.beforeBuild(), []);
  return planned.target.run({
    ...execution,
    checkBuild: async (built) => enforce(await checks.afterBuild(built), built.build.warnings),
  });
}

export function checksFor({ root, job, mode, config, caller, validation }: PlannedRun): Checks {
  const { conf = {}, env } = job.options;
  return new Checks(
    root,
    { job, mode, conf, env: mergeEnvironments(caller.env, env), target: config },
    validation,
  );
}
