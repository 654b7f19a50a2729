import * as v from 'valibot';

/** The name of the entry for what happens outside a suite's tests, as in its constructor or in beforeAll. */
export const WHOLE_SUITE = '(suite)';

export const TestResult = v.object({
  /** The binary name of the suite's class. */
  suite: v.string(),
  name: v.string(),
  status: v.picklist(['passed', 'failed', 'skipped']),
  durationMs: v.number(),
  /** All that follows is only for a failure. */
  message: v.optional(v.string()),
  /** The innermost line of the tests' sources, or else of the main ones. */
  file: v.optional(v.string()),
  line: v.optional(v.number()),
  expected: v.optional(v.string()),
  actual: v.optional(v.string()),
  /** The project's own frames, and the causes. */
  stack: v.optional(v.string()),
  /** The end of what was printed while the test ran. */
  output: v.optional(v.string()),
});
export type TestResult = v.InferOutput<typeof TestResult>;

export const TestCounts = v.object({ passed: v.number(), failed: v.number(), skipped: v.number() });
export type TestCounts = v.InferOutput<typeof TestCounts>;

/** A test as `--list` shows it. It has no name where only running the suite would tell its tests. */
export const ListedTest = v.object({
  suite: v.string(),
  name: v.optional(v.string()),
  file: v.optional(v.string()),
  line: v.optional(v.number()),
});
export type ListedTest = v.InferOutput<typeof ListedTest>;

export function keyOf({ suite, name }: { suite: string; name?: string }): string {
  return name === undefined ? suite : `${suite}#${name}`;
}

/** The top-level class whose run gives a suite's results. */
export function outermostOf(suite: string): string {
  return suite.replace(/(?<=[^.$])\$.*/, '');
}
