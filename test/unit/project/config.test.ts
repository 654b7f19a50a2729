import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { buildSchema } from '../../../scripts/build-schema';
import { UserError } from '../../../src/common/errors';
import { readConfig } from '../../../src/project/config/read';
import { failureOf } from '../../support/failure';
import { blockIn } from '../../support/manual';
import { repositoryRoot, scratchFolder, writeFiles } from '../../support/scratch';

const root = scratchFolder(afterAll);
const read = (content) => {
  writeFiles(root, { 'sparkloop.json': content });
  return readConfig(root);
};
const job = (keys) => `{"jobs": {"a": {"mainClass": "A",\n${keys}}}}`;
const target = (keys) => `{"targets": {"t": {"type": "libra",\n${keys}}}}`;

const EMPTY = { buildSteps: {}, defaults: {}, validation: {}, jobs: {}, targets: {}, unusable: new Map() };

const SAMPLE = `{ // Café
  "$schema": "x", "version": 1,
  "jobs": { "daily": { "mainClass": " a.Daily ", "args": [" é ", 1.10, 12345678901234567890, true], "timeout": 1.50,
    "conf": { "n": 8 }, "cwd": "work", "files": ["conf\\\\a.conf#b", "s3a://bucket/c"], } },
  "targets": { "team": { "type": "libra", "url": "https://h/x", "caFile": "ca.pem",
    "staging": { "dir": "jars", "serverDir": "data" } } },
}`;

test.each([
  ['UTF-8', SAMPLE],
  ['UTF-8 with a mark and CRLF', `\uFEFF${SAMPLE.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(SAMPLE, 'utf16le')],
  ['a legacy code page in a comment alone', Buffer.from(SAMPLE.replace(' é ', ' \\u00e9 '), 'latin1')],
])('a file in %s is read, with numbers as they were written', async (_, content) => {
  expect(await read(content)).toEqual({
    ...EMPTY,

    jobs: {
      daily: {
        mainClass: 'a.Daily',
        args: [' é ', '1.10', '12345678901234567890', 'true'],
        timeout: 1.5,
        conf: { n: '8' },
        cwd: join(root, 'work'),
        files: [join(root, 'conf/a.conf#b'), 's3a://bucket/c'],
      },
    },
    targets: {
      team: {
        type: 'libra',
        url: 'https://h/x',
        caFile: join(root, 'ca.pem'),
        staging: { dir: join(root, 'jars'), serverDir: 'data' },
      },
    },
  });
});

test('a missing or empty file is an empty configuration, which has no inherited names', async () => {
  expect(await readConfig(join(root, 'nowhere'))).toEqual(EMPTY);
  expect(await read('// Nothing yet.')).toEqual(EMPTY);
  expect((await read('{}')).targets.toString).toBeUndefined();
});

test.each([
  ['{\n "job": {}}', '2:2', '"job" is not a known key. Did you mean "jobs"?'],
  [job('"Timeout": 1'), '2:1', 'Did you mean "timeout"?'],
  [target('"ulr": "http://h"'), '2:1', 'Did you mean "url"?'],
  [target('"launcher": true'), '1:14', '"targets.t.url" is missing'],
  [target('"url": "h:80"'), '2:8', 'http or https'],
  [target('"url": "http://me:word@h"'), '2:8', 'must not hold a user or a password'],
  [target('"url": "http://h", "staging": {"copy": ["{file}"]}'), '2:31', '"copy" with "serverDir"'],
  ['{"targets": {"t": {"type": "lily"}}}', '1:28', 'must be "libra"'],
  ['{"targets": {"local": {"type": "libra", "url": "http://h"}}}', '1:14', 'bundled target'],
  ['{"jobs": 1, "future": 1, "version": 2}', '1:37', 'Update Sparkloop'],
  ['{"jobs": {"a": {}}}', '1:16', 'does not say what to run'],
  ['{"jobs": {"a": {"file": "A.java"}}}', '1:25', '.py or .sql'],
  ['[]', '1:1', 'sparkloop.json must be an object'],
  [job('"file": "a.py"'), '1:16', 'Keep one'],
  [job('"conf": ["a=b"]'), '2:9', 'must be an object'],
  [job('"args": "a b"'), '2:9', 'must be a list'],
  [job('"args": [1, null]'), '2:13', '"jobs.a.args.1" must be text'],
  [job('"args": ["\\u0000"]'), '2:10', 'NUL'],
  [job('"timeout": "10m"'), '2:12', 'must be a number'],
  [job('"timeout": 0'), '2:12', 'above 0'],
  [job('"mode": "warm"'), '2:9', '"jar-class" or "jar"'],
  [job('"mainClass": "B"'), '2:1', 'given twice'],
  [job('"env": {"__proto__": "x"}'), '2:9', 'cannot be a key'],
  [job('"cwd": "C:\\data"'), '2:8', 'lone backslash'],
  [job('"pool": "a" "cwd": "b"'), '2:13', 'comma is missing'],
  [job('“pool”: 1'), '2:1', 'straight double quotes'],
  [Buffer.from(job('"args": ["é"]'), 'latin1'), '2:10', 'Save the file as UTF-8'],
])('%s is refused at %s', async (content, position, words) => {
  const { message, remedy, location } = await failureOf(read(content));
  expect(`${message} ${remedy}`).toContain(words);
  expect(`${location.file}:${location.line}:${location.column}`).toBe(
    `${join(root, 'sparkloop.json')}:${position}`,
  );
});

test('a file past a limit is refused', async () => {
  expect((await failureOf(read(' '.repeat(2 ** 20 + 1)))).message).toContain('limit of 1 MB');
  expect((await failureOf(read('['.repeat(500_000)))).message).toContain('32 deep');
  expect((await failureOf(read('[},'.repeat(100_000)))).message).toContain('32 deep');
});

test('whatever is typed into a file, it is read or refused with a place', async () => {
  const typed = fc.oneof(fc.string(), fc.json({ maxDepth: 2 }), fc.constantFrom(...'{}[]",:'));
  await fc.assert(
    fc.asyncProperty(fc.nat(SAMPLE.length), fc.nat(12), typed, async (at, cut, text) => {
      const outcome = await read(SAMPLE.slice(0, at) + text + SAMPLE.slice(at + cut)).catch((error) => error);
      if (outcome instanceof UserError) expect(outcome.failure.location.line).toBeGreaterThan(0);
      else expect(Object.keys(outcome)).toEqual(Object.keys(EMPTY));
    }),
    { seed: 3, numRuns: 500 },
  );
});

test("the manual's example is read, and the manual and the JSON Schema describe every key", async () => {
  const manual = readFileSync(join(repositoryRoot, 'docs/configuration.md'), 'utf8');
  expect((await read(/```jsonc\n([^`]*)/.exec(manual)[1])).jobs).toHaveProperty('daily');

  await buildSchema(join(root, 'schema.json'));
  const keysIn = (schema) =>
    typeof schema === 'object'
      ? [...Object.entries(schema.properties ?? {}), ...Object.values(schema).flatMap(keysIn)]
      : [];
  const keys = keysIn(JSON.parse(readFileSync(join(root, 'schema.json'), 'utf8')));
  expect(keys.map(([key]) => key)).toEqual(expect.arrayContaining(['mainClass', 'serverJar']));
  expect(keys.filter(([key, { description }]) => !description || !manual.includes(`\`${key}\``))).toEqual([]);
});

test.for(['clusters', 'jobserver', 'libra', 'livy', 'many-runs'])(
  'the example in the guide %s is read',
  async (guide) => {
    const config = await read(blockIn(`docs/${guide}.md`, '// sparkloop.json'));
    expect({ ...config.jobs, ...config.targets }).not.toEqual({});
  },
);
