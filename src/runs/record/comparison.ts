import { UserError } from '../../common/errors';
import { isFinal, type Run } from '../run';

/** Whether the run got past its build. One that did not has no output to compare. */
export function hasBegun({ transitions }: Run): boolean {
  return transitions.some(({ state }) => state === 'SUBMITTED' || state === 'RUNNING');
}

/** The same job's last run before this one, among those that began and have ended. `runs` come newest first. */
export function runBefore(run: Run, runs: Run[]): Run | undefined {
  return runs.find(
    (other) =>
      other.job === run.job && Number(other.id) < Number(run.id) && isFinal(other.state) && hasBegun(other),
  );
}

export function requireRunBefore(run: Run, runs: Run[]): Run {
  const before = runBefore(run, runs);
  if (before) return before;
  throw new UserError(`Run ${run.id} is the first of ${run.job}, so there is nothing to compare it with.`, {
    remedy: 'Run the job again.',
  });
}

export function compareOutput(run: Run, before: Run | undefined): Run['comparison'] {
  if (run.stdoutDigest === undefined || before?.stdoutDigest === undefined) return undefined;
  return { run: before.id, differs: run.stdoutDigest !== before.stdoutDigest };
}

/** For a run that wrote data, "same output" would seem to speak of that data. */
export function describeComparison(
  { run, differs }: NonNullable<Run['comparison']>,
  hasOutputs = false,
): string {
  const subject = hasOutputs ? 'stdout' : 'output';
  return differs ? `${subject} differs from run ${run}` : `same ${subject} as run ${run}`;
}
