import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { expect, onTestFinished, test } from 'vitest';
import { junitXml } from '../../../src/cli/junit-xml';
import { AffectedSuites } from '../../../src/runner/tests/affected-suites';
import { ClassFolders } from '../../../src/runner/tests/class-folders';
import { ProjectSources } from '../../../src/runner/tests/project-sources';
import { TestEvent } from '../../../src/runner/tests/test-events';
import { describeThrown } from '../../../src/runner/tests/test-failure';
import { writeJar } from '../../support/jars';
import { scratchFolder } from '../../support/scratch';

/** Classes as ProjectClasses gives them. Each file has its version and the files that it names. */
function classesOf(files) {
  return {
    files: new Map(Object.entries(files).map(([name, [version]]) => [name, { version }])),
    testNames: ['ATest', 'BTest'],
    namedBy: (name) => files[name].slice(1),
  };
}

const BEFORE = {
  'ATest.class': [1, 'Job.class'],
  'BTest.class': [1, 'Plugin.class'],
  'Job.class': [1, 'Deep.class'],
  'Deep.class': [1, 'Job.class'],
  'Plugin.class': [1],
  'Unused.class': [1],
  'plugins.conf': [1, 'Plugin.class'],
};

test.for([
  ['Deep.class', ['ATest']],
  ['BTest.class', ['BTest']],
  ['Unused.class', ['ATest', 'BTest']],
  ['Plugin.class', ['ATest', 'BTest']],
  ['plugins.conf', ['ATest', 'BTest']],
])('a change to %s affects %j', ([file, suites]) => {
  const affected = new AffectedSuites();
  affected.noteRun('m', ['ATest', 'BTest'], classesOf(BEFORE), 'setup');
  const now = classesOf({ ...BEFORE, [file]: [2, ...BEFORE[file].slice(1)] });
  expect(affected.among('m', ['ATest', 'BTest'], now, 'setup')).toEqual(suites);
  expect(affected.among('m', ['ATest', 'BTest'], classesOf(BEFORE), 'another')).toEqual(['ATest', 'BTest']);
});

test('the folders hold just what was built, whatever a test did to them, under a path that needs no encoding', async () => {
  const scratch = scratchFolder(onTestFinished);
  const folders = new ClassFolders(join(scratch, 'my cäche'));
  onTestFinished(() => folders.close());
  const [first, second] = ['first.jar', 'second.jar'].map((name) => join(scratch, name));
  await writeJar(first, { 'a/A.class': 'one', 'data/a.csv': '1', 'b.txt': 'kept' });
  await writeJar(second, { 'a/A.class': 'two', 'b.txt': 'kept' });
  const { resources } = folders.of('m');
  expect(encodeURI(resources)).toBe(resources);
  await folders.update('m', [first]);
  for (const name of ['b.txt', 'added.txt']) writeFileSync(join(resources, name), 'by a test');
  await folders.update('m', [second]);
  expect(['a/A.class', 'b.txt'].map((name) => readFileSync(folders.pathOf('m', name), 'utf8'))).toEqual([
    'two',
    'kept',
  ]);
  expect(['data', 'added.txt'].filter((name) => existsSync(join(resources, name)))).toEqual([]);
});

test.for([
  ['List(1) did not equal List(2)', 'List(2)', 'List(1)'],
  ['Expected 1, but got 2', '1', '2'],
  ['rows expected:<1> but was:<2>', '1', '2'],
])('the message "%s" gives both sides', ([message, expected, actual]) => {
  const event = v.parse(TestEvent, {
    type: 'test',
    step: 'ended',
    causes: [{ className: 'java.lang.AssertionError', message, frames: [] }],
  });
  expect(describeThrown(event, new ProjectSources([], () => false))).toMatchObject({
    message,
    expected,
    actual,
  });
});

test("a test's name and output stay text in XML", () => {
  const result = {
    suite: 'A',
    name: '<a & "b">\n',
    status: 'failed',
    durationMs: 1500,
    message: ']]>',
    output: '\u0000\ud800😀',
  };
  const xml = junitXml([result]);
  expect(xml).toContain('name="&#60;a &#38; &#34;b&#34;&#62;&#10;" time="1.500"');
  expect(xml).toContain('<failure message="]]&#62;">');
  expect(xml).toContain('<system-out>\uFFFD\uFFFD😀</system-out>');
});
