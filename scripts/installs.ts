import { execFileSync } from 'node:child_process';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import which from 'which';

/** Large installs that the tests and the benchmark share between checkouts. */
export const testCache = process.env.SPARKLOOP_TEST_CACHE ?? join(homedir(), '.cache', 'sparkloop-test');

/** The packages and folder layouts that the tests expect of conda-forge are those for Linux. */
export const hasCondaForge =
  process.platform === 'linux' && which.sync('micromamba', { nothrow: true }) !== null;

/** The folder `name` of the cache, filled by `install` on first use. An install that broke off starts over. */
export function installOnce(name: string, install: (folder: string) => void): string {
  const folder = join(testCache, name);
  const finished = `${folder}.finished`;
  if (!existsSync(finished) || !existsSync(folder)) {
    console.log(`Installing ${name} in ${testCache}`);
    rmSync(folder, { recursive: true, force: true });
    install(folder);
    writeFileSync(finished, '');
  }
  return folder;
}

/** A real Spark distribution, from the pyspark package. */
export function sparkDistribution(version: string): string {
  const installed = installOnce(`pyspark-${version}`, (folder) => {
    const flags = ['--quiet', '--no-deps', '--no-compile', '--target', folder];
    execFileSync('python3', ['-m', 'pip', 'install', ...flags, `pyspark==${version}`], { stdio: 'inherit' });
  });
  return join(installed, 'pyspark');
}

/** The folder of an environment that holds one conda-forge package and what it needs. */
export function condaPackage(name: string, version: string): string {
  return installOnce(`conda-${name}-${version}`, (folder) => {
    const flags = ['--quiet', '--yes', '--prefix', folder, '--override-channels', '--channel', 'conda-forge'];
    execFileSync('micromamba', ['create', ...flags, `${name}=${version}`], { stdio: 'inherit' });
  });
}
