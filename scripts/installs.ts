import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import which from 'which';
import { hasCode } from '../src/common/errors';

/** Large installs that the tests and the benchmark share between checkouts. */
export const testCache = process.env.SPARKLOOP_TEST_CACHE ?? join(homedir(), '.cache', 'sparkloop-test');

/** The packages and folder layouts that the tests expect of conda-forge are those for Linux. */
export const hasCondaForge =
  process.platform === 'linux' && which.sync('micromamba', { nothrow: true }) !== null;

/** Windows' own programs run under Wine, and its JDK comes from conda-forge. */
export const canRunWindows = hasCondaForge && process.arch === 'x64';

/** The folder `name` of the cache, filled by `install` on first use. An install that broke off starts over. */
export function installOnce(name: string, install: (folder: string) => void): string {
  const folder = join(testCache, name);
  const finished = `${folder}.finished`;
  const isInstalled = (): boolean => existsSync(finished) && existsSync(folder);
  if (isInstalled()) return folder;
  const unlock = lock(`${folder}.installing`);
  try {
    if (isInstalled()) return folder;
    console.log(`Installing ${name} in ${testCache}`);
    for (const path of [finished, folder]) rmSync(path, { recursive: true, force: true });
    install(folder);
    writeFileSync(finished, '');
    return folder;
  } finally {
    unlock();
  }
}

/**
 * Waits until no other test file installs the same thing. An install blocks the event loop, so a lock
 * that must be refreshed, such as proper-lockfile's, would go stale. This one names its process instead.
 */
function lock(file: string): () => void {
  const unlock = (): void => rmSync(file, { force: true });
  mkdirSync(testCache, { recursive: true });
  for (;;) {
    try {
      writeFileSync(file, String(process.pid), { flag: 'wx' });
      return unlock;
    } catch (error) {
      if (!hasCode(error, 'EEXIST')) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);
    if (isAbandoned(file)) unlock();
  }
}

function isAbandoned(lockFile: string): boolean {
  try {
    const pid = Number(readFileSync(lockFile, 'utf8'));
    if (!pid) return true;
    // Signal 0 only asks whether the process exists.
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return hasCode(error, 'ESRCH');
  }
}

/** A real Spark distribution, from the pyspark package. */
export function sparkDistribution(version: string): string {
  const installed = installOnce(`pyspark-${version}`, (folder) => {
    const flags = ['--quiet', '--no-deps', '--no-compile', '--target', folder];
    execFileSync('python3', ['-m', 'pip', 'install', ...flags, `pyspark==${version}`], { stdio: 'inherit' });
  });
  return join(installed, 'pyspark');
}

/** The folder of an environment that holds one conda-forge package and, unless it is `alone`, what it needs. */
export function condaPackage(name: string, version: string, { alone = false, platform = '' } = {}): string {
  return installOnce(`conda-${name}-${version}${platform && `-${platform}`}`, (folder) => {
    const flags = ['--quiet', '--yes', '--prefix', folder, '--override-channels', '--channel', 'conda-forge'];
    if (alone) flags.push('--no-deps');
    if (platform) flags.push('--platform', platform);
    execFileSync('micromamba', ['create', ...flags, `${name}=${version}`], { stdio: 'inherit' });
  });
}
