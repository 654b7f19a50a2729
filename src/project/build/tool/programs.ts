import { accessSync, constants } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import type { Environment } from '../../../common/environment';
import { namesIn } from '../../../common/files';
import { variable } from '../../jdk/places';
import { statOf } from '../stamps';

export interface Installation {
  file: string;
  /** Where it was found, in words for the user: "PATH". */
  source: string;
}

/** An app that is started from the Dock has a PATH without the folders of Homebrew, MacPorts and SDKMAN. */
function usualOnMac(env: Environment): string[] {
  if (process.platform !== 'darwin') return [];
  const candidates = join(env.HOME ?? '', '.sdkman/candidates');
  const managed = namesIn(candidates).map((name) => join(candidates, name, 'current/bin'));
  return ['/opt/homebrew/bin', '/usr/local/bin', '/opt/local/bin', ...managed];
}

export function onPath(program: string, env: Environment): string | undefined {
  return [...(variable(env, 'PATH', process.platform) ?? '').split(delimiter), ...usualOnMac(env)]
    .map((folder) => folder.replace(/^"(.*)"$/, '$1'))
    .filter(isAbsolute)
    .map((folder) => join(folder, program))
    .find((file) => isFile(file) && isExecutable(file));
}

/** Looks on PATH, and then in the bin folder of what each of these variables names. */
export function findInstalled(program: string, homes: string[], env: Environment): Installation | undefined {
  const file = onPath(program, env);
  if (file) return { file, source: 'PATH' };
  for (const source of homes) {
    const home = variable(env, source, process.platform);
    if (home && isFile(join(home, 'bin', program))) return { file: join(home, 'bin', program), source };
  }
  return undefined;
}

/** Windows has no execute bit, and counts every file as executable. */
export function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function isFile(path: string): boolean {
  return statOf(path)?.isFile() === true;
}
