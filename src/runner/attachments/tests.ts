import { join } from 'node:path';
import * as v from 'valibot';
import { readStored, writePrivately } from '../../common/files';
import { describeCounts, describeResult } from '../tests/result-text';
import { TestCounts, TestResult } from '../tests/test-result';
import type { Attachment } from './attachment';

const FILE = 'tests.json';

const Stored = v.object({ version: v.literal(1), tests: v.array(TestResult) });

const facts = { testCounts: v.optional(TestCounts) };

const event = v.object({ type: v.literal('testResult'), result: TestResult });

/** The results of a run's tests, in the order in which they ended. Each is printed as it comes. */
export const tests = {
  facts,
  event,
  content: v.array(TestResult),
  open(run) {
    const results: TestResult[] = [];
    const counts = { passed: 0, failed: 0, skipped: 0 };
    return {
      receive({ result }) {
        run.print(describeResult(result, results.at(-1)));
        results.push(result);
        counts[result.status]++;
        run.update({ testCounts: { ...counts } });
        return undefined;
      },
      current: () => results,
      finish() {
        if (results.length === 0) return;
        run.print(`\nTests: ${describeCounts(counts)}.\n`);
        writePrivately(join(run.folder, FILE), JSON.stringify({ version: 1, tests: results }));
      },
    };
  },
  read: (folder) => readStored(join(folder, FILE), Stored)?.tests,
} satisfies Attachment<typeof facts, v.InferOutput<typeof event>, TestResult[]>;
