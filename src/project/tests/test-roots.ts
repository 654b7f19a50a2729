import { resolve } from 'node:path';
import { glob } from 'tinyglobby';
import { SourceFolders } from '../discovery/source-folders';
import { isBuildInput } from '../inputs';

const DEEPEST_MODULE = 5;

/** The folders with a project's test sources, as far as they are known without starting the build tool. */
export async function testRootsOf(root: string): Promise<string[]> {
  const usual = await glob('**/src/test', {
    cwd: root,
    onlyDirectories: true,
    expandDirectories: false,
    deep: DEEPEST_MODULE + 2,
    ignore: ['**/node_modules/**', '**/src/*/*/**'],
  });
  return [
    ...usual.map((folder) => resolve(root, folder)).filter((folder) => isBuildInput(root, folder)),
    ...new SourceFolders(root).testRoots(),
  ];
}
