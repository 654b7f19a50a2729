import { join } from 'node:path';
import * as v from 'valibot';
import { readStored, writePrivately } from '../../common/files';
import { keyOf, outermostOf, type TestResult } from './test-result';

const FailedTest = v.object({ module: v.string(), suite: v.string(), name: v.string() });
export type FailedTest = v.InferOutput<typeof FailedTest>;

const Stored = v.object({ version: v.literal(1), tests: v.array(FailedTest) });

/** The tests that failed when they last ran. They outlive the service, and the runs that the history drops. */
export class FailedTests {
  private readonly file: string;

  constructor(stateFolder: string) {
    this.file = join(stateFolder, 'failed-tests.json');
  }

  read(): FailedTest[] {
    return readStored(this.file, Stored)?.tests ?? [];
  }

  /** `isSettled` tells the earlier failures that would have come again by now, had they not been mended or deleted. */
  update(
    module: string,
    results: TestResult[],
    isSettled: (topClass: string, name: string) => boolean,
  ): void {
    const ran = new Set(results.map(keyOf));
    const before = this.read();
    const kept = before.filter(
      (test) =>
        test.module !== module || !(ran.has(keyOf(test)) || isSettled(outermostOf(test.suite), test.name)),
    );
    const added = results
      .filter(({ status }) => status === 'failed')
      .map(({ suite, name }) => ({ module, suite, name }));
    if (added.length > 0 || kept.length < before.length)
      writePrivately(this.file, JSON.stringify({ version: 1, tests: [...kept, ...added] }));
  }
}
