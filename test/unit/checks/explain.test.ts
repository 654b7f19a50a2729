import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { explain } from '../../../src/checks/explain/explain';
import { manualFile, pointerIn, pointerTo, SECTIONS } from '../../../src/checks/explain/manual';
import { DEFAULT_BUILD_TOOL } from '../../../src/project/build-tools/build-tools';

test('the troubleshooting page has exactly the sections that are pointed to', () => {
  expect(readFileSync(manualFile(), 'utf8').match(/(?<=^## ).*/gm)).toEqual(SECTIONS);
  expect(pointerIn(`[sparkloop] ${pointerTo('Out of memory')}`)).toEqual({
    start: 12,
    anchor: 'out-of-memory',
  });
});

// Only Windows produces these, so they are put together from the texts in Hadoop's Shell class.
const ADVICE = '-see https://cwiki.apache.org/confluence/display/HADOOP2/WindowsProblems';

test.each([
  'java.io.FileNotFoundException: HADOOP_HOME and hadoop.home.dir are unset.',
  `java.io.FileNotFoundException: Could not locate Hadoop executable: C:\\hadoop\\bin\\winutils.exe ${ADVICE}`,
  `java.io.FileNotFoundException: Hadoop bin directory does not exist: C:\\hadoop\\bin ${ADVICE}`,
  "java.lang.UnsatisfiedLinkError: 'boolean org.apache.hadoop.io.nativeio.NativeIO$Windows.access0(java.lang.String, int)'",
])('winutils: %s', (exception) => {
  expect(explain([exception], DEFAULT_BUILD_TOOL.wording)).toMatch(
    /^Sparkloop does the work of winutils.*\nSee "Winutils"/,
  );
});

test.each([
  'java.lang.NumberFormatException: For input string: "java.lang.OutOfMemoryError"',
  'java.lang.NoClassDefFoundError: Could not initialize class com.acme.Settings',
  `java.lang.IllegalStateException: ${'module '.repeat(100_000)}`,
])('a failure that only resembles a known one gets no remedy (%#)', (exception) => {
  expect(explain([exception], DEFAULT_BUILD_TOOL.wording)).toBeUndefined();
});
