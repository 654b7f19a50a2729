import { defineConfig } from 'vitest/config';

const minutes = 60_000;

// These limits only end a hang: a first Maven download on a slow machine must fit in them.
const heavy = { testTimeout: 10 * minutes, hookTimeout: 15 * minutes };

export default defineConfig({
  test: {
    // One file at a time: each heavy one starts several JVMs.
    fileParallelism: false,
    projects: [
      { test: { name: 'unit', include: ['test/unit/**/*.test.ts'], testTimeout: minutes } },
      { test: { name: 'spark', include: ['test/spark/**/*.test.ts'], ...heavy } },
      {
        test: {
          name: 'editor',
          include: ['test/editor/**/*.test.ts'],
          globalSetup: 'test/editor/support/setup.ts',
          ...heavy,
        },
      },
    ],
  },
});
