import { formatBriefDuration } from '../../common/duration';
import type { TestCounts, TestResult } from './test-result';

const WORDS = { passed: 'PASS', failed: 'FAIL', skipped: 'SKIP' };
const SHOWN_LINES = 40;
const INDENT = ' '.repeat(8);

/** The lines for one result, under a heading if the result before it was of another suite. */
export function describeResult(result: TestResult, before: TestResult | undefined): string {
  const { suite, name, status, durationMs, message, stack, output } = result;
  const lines = [
    ...(before?.suite === suite ? [] : [suite]),
    `  ${WORDS[status]}  ${name}${status === 'skipped' ? '' : ` (${formatBriefDuration(durationMs)})`}`,
    ...indented(cut(message, 'start')),
    ...indented(cut(stack, 'start')),
    ...(output?.trim() ? indented(['Output:', ...cut(output, 'end').map((line) => `  ${line}`)]) : []),
  ];
  return `${lines.join('\n')}\n`;
}

export function describeCounts(counts: TestCounts): string {
  return (['failed', 'passed', 'skipped'] as const)
    .filter((status) => counts[status] > 0)
    .map((status) => `${counts[status]} ${status}`)
    .join(', ');
}

function cut(text: string | undefined, keep: 'start' | 'end'): string[] {
  const lines = text?.trimEnd() ? text.trimEnd().split(/\r?\n/) : [];
  if (lines.length <= SHOWN_LINES) return lines;
  const mark = `… ${lines.length - SHOWN_LINES} more lines`;
  return keep === 'start' ? [...lines.slice(0, SHOWN_LINES), mark] : [mark, ...lines.slice(-SHOWN_LINES)];
}

function indented(lines: string[]): string[] {
  return lines.map((line) => INDENT + line);
}
