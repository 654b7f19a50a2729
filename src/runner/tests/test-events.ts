import * as v from 'valibot';
import { LineCoverage } from '../attachments/coverage';

const Frame = v.object({ className: v.string(), method: v.string(), fileName: v.string(), line: v.number() });
export type Frame = v.InferOutput<typeof Frame>;

/** What dev.sparkloop.runner.tests.TestEvents sends. An event with no `name` is about the whole suite. */
export const TestEvent = v.object({
  type: v.literal('test'),
  step: v.picklist(['found', 'started', 'ended', 'aborted', 'shadows', 'done']),
  suite: v.optional(v.string(), ''),
  name: v.optional(v.string()),
  status: v.optional(v.picklist(['passed', 'failed', 'skipped']), 'failed'),
  durationMs: v.optional(v.number()),
  /** The exception, and then its causes. */
  causes: v.optional(
    v.array(v.object({ className: v.string(), message: v.string(), frames: v.array(Frame) })),
    () => [],
  ),
  /** Whether the warm JVM had two copies of some class when the test failed. */
  hasSplitClasses: v.optional(v.boolean()),
  expected: v.optional(v.string()),
  actual: v.optional(v.string()),
});
export type TestEvent = v.InferOutput<typeof TestEvent>;

/** What dev.sparkloop.runner.tests.Coverage sends after the last test. */
export const CoveredEvent = v.object({
  type: v.literal('covered'),
  files: v.array(v.object({ packageName: v.string(), fileName: v.string(), lines: v.array(LineCoverage) })),
});
export type CoveredEvent = v.InferOutput<typeof CoveredEvent>;
