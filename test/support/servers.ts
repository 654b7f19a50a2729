import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { expect } from 'vitest';
import { sparkDistribution } from '../../scripts/installs';
import { digest } from '../../src/common/digest';
import { printed } from './cli';
import { pom } from './maven';
import { repositoryRoot, testCache, writeFiles } from './scratch';

export const SPARK = { version: '3.5.6', scala: '2.12' };

const OPENS = [
  ...['lang', 'lang.invoke', 'lang.reflect', 'io', 'net', 'nio', 'util', 'util.concurrent'].map(
    (name) => `java.${name}`,
  ),
  ...['sun.nio.ch', 'sun.util.calendar'],
].map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`);

export const eventually = (read) => expect.poll(read, { timeout: 5 * 60_000, interval: 200 });

export function freePort() {
  return new Promise((resolve) => {
    const server = createServer().listen(0, '127.0.0.1', () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });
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

/** Starts a JVM in a process group of its own, and settles when it has printed `ready`. `stop` ends the whole group. */
export async function startJava({ classpath, main, cwd, env = {}, options = [], ready }) {
  mkdirSync(cwd, { recursive: true });
  const args = ['-XX:TieredStopAtLevel=1', ...OPENS, ...options, '-cp', classpath.join(delimiter), ...main];
  const server = execa('java', args, {
    cwd,
    env: { SPARK_LOCAL_IP: '127.0.0.1', ...env },
    detached: true,
    reject: false,
  });
  const stop = async () => {
    try {
      process.kill(-server.pid, 'SIGKILL');
    } catch (error) {
      if (error.code !== 'ESRCH') throw error;
    }
    await server;
  };
  return { log: await printed(server, ready), stop };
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

export function sparkEnv() {
  return { SPARK_HOME: sparkDistribution(SPARK.version), SPARK_SCALA_VERSION: SPARK.scala };
}

export async function startStandalone(cwd) {
  const env = sparkEnv();
  const classpath = [join(env.SPARK_HOME, 'jars/*')];
  const url = `spark://127.0.0.1:${await freePort()}`;
  const daemon = (name, args, ready) =>
    startJava({
      classpath,
      cwd,
      env,
      ready,
      main: [`org.apache.spark.deploy.${name}`, '--host', '127.0.0.1', '--webui-port', '0', ...args],
    });
  const master = await daemon('master.Master', ['--port', url.split(':')[2]], 'I have been elected leader');
  const startWorker = () =>
    daemon(
      'worker.Worker',
      ['--cores', '3', '--memory', '4g', '--work-dir', join(cwd, 'work'), url],
      'Successfully registered',
    );
  return { url, master, startWorker };
}
