import { existsSync, renameSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { expect } from 'vitest';
import { digest } from '../../src/common/digest';
import { pom } from './maven';
import { repositoryRoot, testCache, writeFiles } from './scratch';

export const eventually = (read) => expect.poll(read, { timeout: 5 * 60_000, interval: 200 });

/** A folder with these Maven dependencies and all that they need. It is made on first use. */
export async function jarsOf(dependencies) {
  const folder = join(testCache, `jars-${digest(dependencies)}`);
  if (!existsSync(folder)) {
    const draft = `${folder}.${process.pid}`;
    writeFiles(draft, { 'pom.xml': pom({ dependencies }) });
    const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';
    await execa('mvn', ['-B', '-q', goal, '-DoutputDirectory=lib'], { cwd: draft });
    renameSync(draft, folder);
  }
  return join(folder, 'lib/*');
}

/** Compiles a class of test/fixtures into `folder`. */
export async function compileFixture(file, classpath, folder) {
  await execa('javac', [
    '-proc:none',
    '-cp',
    classpath.join(delimiter),
    '-d',
    folder,
    join(repositoryRoot, 'test/fixtures', file),
  ]);
}

export { freePort, SPARK, sparkEnv, startJava, startStandalone } from './standalone';
