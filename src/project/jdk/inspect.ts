import { execFile } from 'node:child_process';
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import type { Environment } from '../../common/environment';
import type { Jdk } from './jdk';

export type Installation = Omit<Jdk, 'source'>;

/** Where the home lies within what users take for a JDK: a macOS bundle, or a Homebrew formula. */
const HOMES_WITHIN = ['Contents/Home', 'libexec/openjdk.jdk/Contents/Home', '.'];
const PROBE_TIMEOUT_MS = 10_000;

/** What the JDKs with no `release` file said, by program and its time, since asking takes a JVM's start. */
const probed = new Map<string, Installation>();

export function programIn(folder: string, name: string): string {
  return join(folder, process.platform === 'win32' ? `${name}.exe` : name);
}

/** "1.8.0_392" is 8 and "21-ea" is 21. */
function majorOf(version: string): number {
  return parseInt(version.replace(/^1\./, ''), 10);
}

// The file calls here are synchronous: a few dozen of them take less time than their trips to the thread pool.
export async function inspectHome(folder: string, env: Environment): Promise<Installation | undefined> {
  const java = HOMES_WITHIN.map((within) => programIn(join(folder, within, 'bin'), 'java')).find(existsSync);
  return java === undefined ? undefined : inspectProgram(java, env);
}

/** `program` may be a link, or a version manager's shim that only the JVM behind it can see through. */
export async function inspectProgram(program: string, env: Environment): Promise<Installation | undefined> {
  const java = realpathSync(program);
  const home = homeAround(dirname(dirname(java)));
  const version = releaseVersion(home);
  if (version !== undefined) return describe(home, version);

  const key = `${java}\n${statSync(java).mtimeMs}`;
  const found = probed.get(key) ?? (await probe(program, env));
  // A shim may lead elsewhere the next time.
  if (found?.home === home) probed.set(key, found);
  return found;
}

/** JDK 8 keeps its runtime in a folder of its own. */
function homeAround(runtime: string): string {
  const outer = dirname(runtime);
  return basename(runtime) === 'jre' && existsSync(programIn(join(outer, 'bin'), 'java')) ? outer : runtime;
}

function releaseVersion(home: string): string | undefined {
  try {
    return /^JAVA_VERSION="?(\d[^"\s]*)/m.exec(readFileSync(join(home, 'release'), 'utf8'))?.[1];
  } catch {
    return undefined;
  }
}

async function probe(program: string, env: Environment): Promise<Installation | undefined> {
  // This is in the extension's bundle, where execa would slow activation.
  const asking = promisify(execFile)(program, ['-XshowSettings:properties', '-version'], {
    env,
    timeout: PROBE_TIMEOUT_MS,
    windowsHide: true,
  });
  asking.child.stdin?.end();
  const { stderr } = await asking.catch(() => ({ stderr: '' }));
  const home = /^\s*java\.home = (.+)$/m.exec(stderr)?.[1];
  const version = /^\s*java\.version = (\d\S*)/m.exec(stderr)?.[1];
  if (home === undefined || version === undefined || !existsSync(home)) return undefined;
  return describe(homeAround(realpathSync(home)), version);
}

function describe(home: string, version: string): Installation {
  const bin = join(home, 'bin');
  const canCompile = existsSync(programIn(bin, 'javac'));
  return { home, java: programIn(bin, 'java'), version, major: majorOf(version), canCompile };
}
