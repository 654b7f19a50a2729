import { existsSync } from 'node:fs';
import { readdir, realpath } from 'node:fs/promises';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { BUILD_FILES, findBuildTool, isUnlistedModuleOf, modulesOf } from './build-tools/find';
import { isOutputFolder } from './output-folders';

const MARKERS = [...BUILD_FILES, 'sparkloop.json'];

/** A workspace may be a whole home folder, so the search below it is bounded. */
const MAX_DEPTH = 5;
const MAX_FOLDERS = 5000;

/** The real path of the nearest project at or above a file or folder. For a module, it is the build that lists the module. */
export async function findProjectRoot(start: string): Promise<string | undefined> {
  const nearest = ancestry(await realPathOf(resolve(start))).find((folder) =>
    MARKERS.some((marker) => existsSync(join(folder, marker))),
  );
  if (nearest === undefined) return undefined;
  let root = nearest;
  for (const folder of ancestry(nearest).slice(1)) {
    if (isPartOf(root, folder)) root = folder;
  }
  return root;
}

function isPartOf(folder: string, root: string): boolean {
  if (modulesOf(root).includes(folder)) return true;
  const tool = findBuildTool(root);
  const [first = ''] = relative(root, folder).split(sep);
  return tool?.definitionFolders?.includes(first) === true || isUnlistedModuleOf(folder, root, tool);
}

/** The roots of the projects in or above a folder, sorted. */
export async function findProjects(folder: string): Promise<string[]> {
  const starts = [folder];
  let level = [folder];
  for (let depth = 0, budget = MAX_FOLDERS; depth <= MAX_DEPTH && level.length > 0; depth++) {
    level = level.slice(0, budget);
    budget -= level.length;
    const listings = await Promise.all(level.map(look));
    starts.push(...level.filter((_, index) => listings[index]?.isProject));
    level = listings.flatMap(({ children }) => children);
  }
  const roots = await Promise.all(starts.map(findProjectRoot));
  return [...new Set(roots)].filter((root) => root !== undefined).sort();
}

async function look(folder: string): Promise<{ isProject: boolean; children: string[] }> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  const isProject = entries.some(({ name }) => MARKERS.includes(name));
  const children = entries
    .filter((entry) => entry.isDirectory() && !isOutputFolder(join(folder, entry.name)))
    // A build file among a project's sources is a fixture or a template.
    .filter(({ name }) => !(isProject && name === 'src'))
    .map(({ name }) => join(folder, name));
  return { isProject, children };
}

function ancestry(path: string): string[] {
  return dirname(path) === path ? [path] : [path, ...ancestry(dirname(path))];
}

/** The path's last parts need not exist, as with a file that has not been saved yet. */
export async function realPathOf(path: string): Promise<string> {
  const real = await realpath(path).catch(async () =>
    dirname(path) === path ? path : join(await realPathOf(dirname(path)), basename(path)),
  );
  // Windows resolves a mapped drive to its share, in which cmd.exe cannot run a build tool.
  const isMapped = real.startsWith('\\\\') && /^[a-z]:/i.test(path);
  return isMapped ? path.replace(/^./, (drive) => drive.toUpperCase()) : real;
}
