import { formatDuration } from '../common/duration';
import { describeFailure, describeLocation, type Problem } from '../common/errors';
import { isFinal, type Run } from './run';

const SHOWN_ERRORS = 20;

export function statusText(text: string): string {
  return text.replace(/^/gm, '[sparkloop] ') + '\n';
}

export function describeState(run: Run): string {
  const { id, job, mode, target, state, endedAt, createdAt, exitCode, transitions } = run;
  const subject = transitions.length <= 2 ? `${job} (run ${id}, ${mode} on ${target})` : job;
  if (!isFinal(state) || endedAt === undefined) return `${subject}: ${state}`;
  const duration = formatDuration(Date.parse(endedAt) - Date.parse(createdAt));
  return `${subject}: ${state} in ${duration}${state === 'FAILED' ? `, exit code ${exitCode ?? 1}` : ''}`;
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
