import { existsSync, renameSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { afterAll, beforeEach, expect } from 'vitest';
import { digest } from '../../src/common/digest';
import { pom } from './maven';
import { repositoryRoot, testCache, writeFiles } from './scratch';
import { QUICK_START } from './quick-jvm';

/** Many callers start a CLI for each reading, so a shorter interval would take a core from the awaited work. */
export const eventually = (read) => expect.poll(read, { timeout: 5 * 60_000, interval: 500 });

/**
 * Keeps a server running for the tests of a file. `start` gives an object with a `stop` method. A test may
 * end the server with the function that this gives, and the next test then gets a new one.
 */
export function keepRunning(start) {
  let server;
  const end = async () => {
    await server?.stop();
    server = undefined;
  };
  beforeEach(async () => void (server ??= await start()));
  afterAll(end);
  return end;
}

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
    `-J${QUICK_START}`,
    '-proc:none',
    '-cp',
    classpath.join(delimiter),
    '-d',
    folder,
    join(repositoryRoot, 'test/fixtures', file),
  ]);
}

export { freePort, SPARK, sparkEnv, startJava, startStandalone } from './standalone';
