import { formatDuration } from '../../common/duration';
import { describeFailure, describeLocation, type Problem } from '../../common/errors';
import { describeComparison } from './comparison';
import { isFinal, type Run } from '../run';

const SHOWN_ERRORS = 20;

export function statusText(text: string): string {
  return text.replace(/^/gm, '[sparkloop] ') + '\n';
}

export function describeState(run: Run): string {
  const { id, job, mode, target, state, endedAt, createdAt, exitCode, transitions } = run;
  const subject = transitions.length <= 2 ? `${job} (run ${id}, ${mode} on ${target})` : job;
  if (!isFinal(state) || endedAt === undefined) return `${subject}: ${state}`;
  const duration = formatDuration(Date.parse(endedAt) - Date.parse(createdAt));
  return [
    `${subject}: ${state} in ${duration}`,
    ...(state === 'FAILED' ? [`exit code ${exitCode ?? 1}`] : []),
    ...(run.comparison ? [describeComparison(run.comparison, run.hasOutputs)] : []),
  ].join(', ');
}

export function describeEnd({ problems = [], failure }: Run): string[] {
  const errors = problems.filter(({ severity }) => severity === 'error');
  const hidden = errors.length - SHOWN_ERRORS;
  return [
    ...errors.slice(0, SHOWN_ERRORS).map(describeProblem),
    ...(hidden > 0 ? [`… and ${hidden} more errors.`] : []),
    ...(failure ? [describeFailure(failure)] : []),
  ];
}

function describeProblem({ severity, message, location }: Problem): string {
  return `${location ? `${describeLocation(location)}: ` : ''}${severity}: ${message}`;
}

/** How jobs that were started together have ended. `runs` holds the last attempt of each. */
export function describeBatch(runs: Run[]): string {
  const wordFor = ({ skipped, state }: Run): string => (skipped ? 'SKIPPED' : state);
  const width = Math.max(...runs.map(({ job }) => job.length));
  const rows = runs.map((run) => {
    const attempts = run.attempt === undefined ? '' : `, attempt ${run.attempt}`;
    return `  ${run.job.padEnd(width)}  ${wordFor(run).padEnd(8)}  run ${run.id}${attempts}`;
  });
  const counts = [...new Set(runs.map(wordFor))].map(
    (word) => `${runs.filter((run) => wordFor(run) === word).length} ${word.toLowerCase()}`,
  );
  return [`${runs.length} jobs: ${counts.join(', ')}.`, ...rows].join('\n');
}
