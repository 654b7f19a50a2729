import { mkdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import { sparkDistribution } from '../../scripts/installs';
import { hasCode } from '../../src/common/errors';
import { printed } from './printed';
import { QUICK_TOOL } from './quick-jvm';

export const SPARK = { version: '3.5.6', scala: '2.12' };

export const OPENS = [
  ...['lang', 'lang.invoke', 'lang.reflect', 'io', 'net', 'nio', 'util', 'util.concurrent'].map(
    (name) => `java.${name}`,
  ),
  ...['sun.nio.ch', 'sun.util.calendar'],
].map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`);

interface JavaServer {
  classpath: string[];
  main: string[];
  cwd: string;
  env?: Record<string, string>;
  /** What it prints once it is up. */
  ready: string;
}

export function freePort(): Promise<number> {
  return new Promise((resolve) => {
    const server = createServer().listen(0, '127.0.0.1', () => {
      const address = server.address();
      server.close(() => resolve(typeof address === 'object' && address ? address.port : 0));
    });
  });
}

/** Starts a JVM in a process group of its own. `stop` ends the whole group. */
export async function startJava({ classpath, main, cwd, env, ready }: JavaServer) {
  // The benchmark loads this file as CommonJS, where execa cannot be required.
  const { execa } = await import('execa');
  mkdirSync(cwd, { recursive: true });
  const args = [...QUICK_TOOL, ...OPENS, '-cp', classpath.join(delimiter), ...main];
  const server = execa('java', args, {
    cwd,
    env: { SPARK_LOCAL_IP: '127.0.0.1', ...env },
    detached: true,
    reject: false,
  });
  await printed(server, ready);
  return {
    async stop() {
      try {
        process.kill(-Number(server.pid), 'SIGKILL');
      } catch (error) {
        if (!hasCode(error, 'ESRCH')) throw error;
      }
      await server;
    },
  };
}

export function sparkEnv({ version, scala } = SPARK) {
  return { SPARK_HOME: sparkDistribution(version), SPARK_SCALA_VERSION: scala };
}

export async function startStandalone(cwd: string, spark = SPARK) {
  const env = sparkEnv(spark);
  const port = String(await freePort());
  const url = `spark://127.0.0.1:${port}`;
  const daemon = (name: string, args: string[], ready: string) =>
    startJava({
      classpath: [join(env.SPARK_HOME, 'jars/*')],
      main: [`org.apache.spark.deploy.${name}`, '--host', '127.0.0.1', '--webui-port', '0', ...args],
      ...{ cwd, env, ready },
    });
  const master = await daemon('master.Master', ['--port', port], 'I have been elected leader');
  const startWorker = () =>
    daemon(
      'worker.Worker',
      ['--cores', '2', '--memory', '4g', '--work-dir', join(cwd, 'work'), url],
      'Successfully registered',
    );
  return { url, master, startWorker };
}
