import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { findProjectRoot, findProjects } from '../../../src/project/root';
import { scratchFolder } from '../../support/scratch';

const folder = scratchFolder(afterAll, {
  'all/pom.xml': Buffer.from(
    '\uFEFF<module> jobs/ </module><!-- <module>old</module> --><module>deep\\lib/pom.xml</module>',
    'utf16le',
  ),
  'all/jobs/pom.xml':
    '<profile><modules><module>etl</module><module>..</module><module>../flat</module></modules></profile>',
  'all/jobs/etl/pom.xml': '',
  'all/flat/pom.xml': '',
  'all/deep/lib/pom.xml': '',
  'all/old/pom.xml': '',
  'all/target/copy/pom.xml': '',
  'all/src/it/sample/pom.xml': '',
  'group/scripts/sparkloop.json': '',
  'group/node_modules/x/pom.xml': '',
  'group/.trash/pom.xml': '',
  'none/notes.txt': '',
});
const at = (path) => join(folder, path);

test.each([
  ['all/jobs/etl/src/Unsaved.java', 'all'],
  ['all/jobs/pom.xml', 'all'],
  ['all/flat', 'all'],
  ['all/deep/lib', 'all'],
  ['all/old', 'all/old'],
  ['group/scripts', 'group/scripts'],
])('the root of %s is %s', async (start, root) => {
  expect(await findProjectRoot(at(start))).toBe(at(root));
});

test('a root is a real path, and there may be none', async () => {
  symlinkSync(at('all/jobs'), at('link'), 'junction');
  expect(await findProjectRoot(at('link/etl'))).toBe(at('all'));
  expect(await findProjectRoot(at('none'))).toBeUndefined();
});

test("a workspace's projects lie in it or above it", async () => {
  expect(await findProjects(folder)).toEqual(['all', 'all/old', 'group/scripts'].map(at));
  expect(await findProjects(at('all/deep'))).toEqual([at('all')]);
  expect(await findProjects(at('none'))).toEqual([]);
});
