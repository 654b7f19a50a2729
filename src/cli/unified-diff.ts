import { createTwoFilesPatch } from 'diff';

/** The search for the shortest diff takes time by the square of its length. */
const MAX_EDITS = 4000;
const CONTEXT_LINES = 3;

export interface Side {
  label: string;
  bytes: Buffer;
}

/** Empty for equal outputs. Bytes are kept as they are, whatever their encoding. */
export function unifiedDiff(before: Side, after: Side): Buffer {
  if (before.bytes.equals(after.bytes)) return Buffer.alloc(0);
  const [old, now] = [before.bytes.toString('latin1'), after.bytes.toString('latin1')];
  const options = { context: CONTEXT_LINES, maxEditLength: MAX_EDITS };
  const patch =
    createTwoFilesPatch('a', 'b', old, now, undefined, undefined, options) ?? replaceWhole(old, now);
  const hunks = Buffer.from(patch.slice(patch.indexOf('@@')), 'latin1');
  return Buffer.concat([Buffer.from(`--- ${before.label}\n+++ ${after.label}\n`), hunks]);
}

function replaceWhole(old: string, now: string): string {
  const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];
  const marked = (mark: string, lines: string[]): string =>
    lines
      .map((line) => mark + (line.endsWith('\n') ? line : `${line}\n\\ No newline at end of file\n`))
      .join('');
  const range = ({ length }: string[]): string => `${Math.min(length, 1)},${length}`;
  const [removed, added] = [linesOf(old), linesOf(now)];
  return `@@ -${range(removed)} +${range(added)} @@\n${marked('-', removed)}${marked('+', added)}`;
}
