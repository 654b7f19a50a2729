import { execFileSync } from 'node:child_process';
import { existsSync, renameSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** Large installs that the tests and the benchmark share between checkouts. */
export const testCache = process.env.SPARKLOOP_TEST_CACHE ?? join(homedir(), '.cache', 'sparkloop-test');

/** A real Spark distribution, from the pyspark package. It is installed on first use. */
export function sparkDistribution(version: string): string {
  const folder = join(testCache, `pyspark-${version}`);
  if (!existsSync(folder)) {
    const draft = `${folder}.${process.pid}`;
    const install = [
      '-m',
      'pip',
      'install',
      '--quiet',
      '--no-deps',
      '--target',
      draft,
      `pyspark==${version}`,
    ];
    execFileSync('python3', install, { stdio: 'inherit' });
    renameSync(draft, folder);
  }
  return join(folder, 'pyspark');
}
