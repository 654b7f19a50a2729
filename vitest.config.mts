import { defineConfig } from 'vitest/config';
import { QUICK_SPARK, QUICK_TOOL } from './test/support/quick-jvm';
import { SlowestFirst } from './test/support/sequencer';

const minutes = 60_000;

// These limits only end a hang: a first Maven download on a slow machine must fit in them.
const limits = { testTimeout: 10 * minutes, hookTimeout: 15 * minutes };

// Java opens a path with letters outside ASCII, as the tests' home is, only in a UTF-8 locale.
const locale = process.platform === 'linux' ? 'C.UTF-8' : 'en_US.UTF-8';
const heavy = {
  ...limits,
  env: { SPARK_SUBMIT_OPTS: QUICK_SPARK.join(' '), MAVEN_OPTS: QUICK_TOOL.join(' '), LC_ALL: locale },
};

const classArchives = 'test/support/make-class-archives.ts';
const vsix = 'test/editor/support/setup.ts';

// These files call `sparksFor`. The gate runs each on one version of Spark, and the matrix on the others.
const onEverySpark = ['differential', 'failures', 'local-run', 'report', 'settings'].map(
  (name) => `test/spark/${name}.test.ts`,
);

export default defineConfig({
  test: {
    // A test file mostly waits for one thread of one JVM, so two files fill two cores.
    maxWorkers: 2,
    sequence: { sequencer: SlowestFirst },
    projects: [
      { test: { name: 'unit', include: ['test/unit/**/*.test.ts'], testTimeout: minutes } },
      { test: { name: 'spark', include: ['test/spark/**/*.test.ts'], globalSetup: classArchives, ...heavy } },
      {
        test: {
          name: 'editor',
          include: ['test/editor/**/*.test.ts'],
          globalSetup: vsix,
          ...heavy,
        },
      },
      {
        test: {
          name: 'matrix',
          include: ['test/matrix/**/*.test.ts', ...onEverySpark],
          provide: { isMatrix: true },
          globalSetup: [classArchives, vsix],
          ...heavy,
        },
      },
    ],
  },
});
