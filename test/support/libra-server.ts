import { afterAll, beforeAll } from 'vitest';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { printed } from './cli';
import { sparkDistribution } from '../../scripts/installs';
import { QUICK_SPARK } from './quick-jvm';
import { scratchFolder } from './scratch';
import { compileFixture } from './servers';
import { OPENS } from './standalone';

/** Starts our stand-in for Libra, faults included, on a real Spark. Gives its URL. */
export async function startTestLibra(whenDone, { spark = '4.0.1', master = 'local[2]', conf = {} } = {}) {
  const home = await sparkDistribution(spark);
  const removals = [];
  const cwd = scratchFolder((remove) => removals.push(remove));
  const jars = join(home, 'jars/*');
  await compileFixture('libra/TestLibra.java', [jars], cwd);
  const server = execa(
    'java',
    [
      ...QUICK_SPARK,
      '-Dfile.encoding=US-ASCII',
      ...OPENS,
      ...Object.entries(conf).map(([key, value]) => `-D${key}=${value}`),
      ...['-cp', [cwd, jars].join(delimiter), 'TestLibra', master],
    ],
    {
      cwd,
      reject: false,
      env: { SPARK_HOME: home, SPARK_LOCAL_IP: '127.0.0.1', SPARK_SCALA_VERSION: '2.13' },
    },
  );
  whenDone(async () => {
    server.stdin.end();
    await server;
    removals.forEach((remove) => remove());
  });
  const [, port] = /port (\d+) is open/.exec(await printed(server, ' is open'));
  return `http://127.0.0.1:${port}`;
}

/** Has a server run while the current suite does, and gives a function for its address. */
export function libraServer(options) {
  const stops = [];
  let url;
  beforeAll(
    async () => void (url = options.url ?? (await startTestLibra((stop) => stops.push(stop), options))),
  );
  afterAll(() => Promise.all(stops.map((stop) => stop())));
  return () => url;
}
