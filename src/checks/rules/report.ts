import * as v from 'valibot';
import { Location, type Problem } from '../../common/errors';

export const Result = v.object({
  key: v.string(),
  /** A warning is advice: the rule is not passed, and no run is stopped for it. */
  verdict: v.picklist(['passed', 'warning', 'failed']),
  reason: v.string(),
  location: v.optional(Location),
});
export type Result = v.InferOutput<typeof Result>;

export const CheckReport = v.object({
  job: v.string(),
  results: v.array(Result),
  /** Whether a run would be refused. */
  stopsRun: v.boolean(),
});
export type CheckReport = v.InferOutput<typeof CheckReport>;

const WORDS = { passed: 'PASSED', warning: 'WARNING', failed: 'NOT PASSED' };

export function describeReport({ job, results, stopsRun }: CheckReport): string {
  const width = Math.max(...results.map(({ key }) => key.length));
  const rows = results.map(
    ({ key, verdict, reason }) => `  ${key.padEnd(width)}  ${WORDS[verdict].padEnd(10)}  ${reason}\n`,
  );
  const isLenient = !stopsRun && results.some(({ verdict }) => verdict === 'failed');
  return `${job}\n${rows.join('')}${isLenient ? '  Warning: the run would go on, since validation.mode is "develop".\n' : ''}`;
}

export function problemsIn({ results, stopsRun }: Omit<CheckReport, 'job'>): Problem[] {
  return results
    .filter(({ verdict }) => verdict !== 'passed')
    .map(({ key, verdict, reason, location }) => ({
      severity: verdict === 'failed' && stopsRun ? 'error' : 'warning',
      message: `${key} ${WORDS[verdict]}: ${reason}`,
      location,
    }));
}
