import { isAbsolute, relative, sep } from 'node:path';

export function isInside(folder: string, file: string): boolean {
  const path = relative(folder, file);
  return path.split(sep)[0] !== '..' && !isAbsolute(path);
}

/** Whether this is a source, a resource, a pom or the sparkloop.json of the project. */
export function isBuildInput(root: string, file: string): boolean {
  if (!isInside(root, file)) return false;
  const folders = relative(root, file).split(sep);
  const name = folders.pop() ?? '';
  // Below a source folder, `target` is an ordinary package name.
  const landmark = folders.find((folder) => /^(src|resources|target|node_modules|\..*)$/.test(folder));
  if (landmark !== undefined) return landmark === 'src' || landmark === 'resources';
  return /\.(java|scala)$|^pom\.xml$|^sparkloop\.json$/.test(name);
}
