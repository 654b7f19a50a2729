import { renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scanner } from '../../../../src/project/build/file-set';
import { stampOf, surelyUnchanged } from '../../../../src/project/build/stamps';
import { scratchFolder, writeFiles } from '../../../support/scratch';

const FILES = ['a.txt', 'a+b (1).txt', 'conf/a.txt', 'conf/b.xml', 'conf/deep/c.txt', 'target/d.txt'];
const namesOf = (scan) =>
  scan()
    .map(({ name }) => name)
    .sort();

test.each([
  [[], [], FILES.slice(0, -1).sort()],
  [['*.txt'], [], ['a+b (1).txt', 'a.txt']],
  [['**/?.txt'], [], ['a.txt', 'conf/a.txt', 'conf/deep/c.txt']],
  [['conf/'], ['**/deep/**'], ['conf/a.txt', 'conf/b.xml']],
  [['conf\\*\\*'], [], ['conf/deep/c.txt']],
  [['a+b (1).*'], [], ['a+b (1).txt']],
  [['conf/**'], ['conf', '**/*.txt'], ['conf/b.xml']],
])('including %j and excluding %j', (includes, excludes, expected) => {
  const directory = scratchFolder(onTestFinished, Object.fromEntries(FILES.map((name) => [name, ''])));
  expect(namesOf(scanner({ directory, includes, excludes }, [join(directory, 'target')]))).toEqual(expected);
});

test('links are followed, unless they lead in a circle or nowhere', () => {
  const root = scratchFolder(onTestFinished, { 'src/a': '', 'shared/b': '' });
  symlinkSync('../shared', join(root, 'src/linked'));
  symlinkSync('../src', join(root, 'shared/back'));
  symlinkSync('absent', join(root, 'src/broken'));
  expect(namesOf(scanner({ directory: join(root, 'src'), includes: [], excludes: [] }, []))).toEqual([
    'a',
    'linked/b',
  ]);
});

test('a later scan sees files come and go', () => {
  const root = scratchFolder(onTestFinished);
  const scan = scanner({ directory: join(root, 'src'), includes: [], excludes: [] }, []);
  expect(scan()).toEqual([]);
  writeFiles(root, { 'src/p/a': '' });
  expect(namesOf(scan)).toEqual(['p/a']);
  renameSync(join(root, 'src/p/a'), join(root, 'src/p/b'));
  expect(namesOf(scan)).toEqual(['p/b']);
});

test.each([
  ['just written', 1_000_000.5, 1_000_001, false],
  ['written a second ago', 1_000_000.5, 1_001_000, true],
  ['written a second ago, on a clock of whole seconds', 1_000_000, 1_001_000, false],
])('an equal stamp of a file %s proves it unchanged: %i %i %s', (_, time, now, proves) => {
  const stamp = stampOf({ size: 1, mtimeMs: time, ctimeMs: time, ino: 1 }, now);
  expect(surelyUnchanged(stamp, stamp)).toBe(proves);
});
