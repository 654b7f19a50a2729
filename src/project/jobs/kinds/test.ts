import * as v from 'valibot';
import type { ProgramKind } from './program-kind';

/** Which tests to run, and how. */
export const TestChoice = v.object({
  /** As `parseFilter` reads them. None means all tests. */
  filters: v.array(v.string()),
  /** Of those, only the ones that failed when they last ran. */
  failed: v.optional(v.boolean()),
  /** Of those, only the suites that changes to the sources since their last run can affect. */
  affected: v.optional(v.boolean()),
  coverage: v.optional(v.boolean()),
});
export type TestChoice = v.InferOutput<typeof TestChoice>;

const TestProgram = v.object({ kind: v.literal('test'), ...TestChoice.entries });

/** The project's tests. In `jar` mode they get a new JVM, as under the build tool. */
export const testKind = {
  schema: TestProgram,
  label: 'A test',
  modes: ['jar-class', 'jar'],
  isBuilt: true,
  spark: 'project',
  canDebug: true,
  runsTests: true,
  servers: {},
  submitArguments() {
    throw new Error('Tests are not started through spark-submit.');
  },
} satisfies ProgramKind<v.InferOutput<typeof TestProgram>>;
