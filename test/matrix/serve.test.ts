import { afterAll, beforeAll } from 'vitest';
import { sparkDistribution } from '../../scripts/installs';
import { cliFor, printed } from '../support/cli';
import { guestProject, launcherContract } from '../support/libra-contract';
import { scratchFolder } from '../support/scratch';

const cli = cliFor(scratchFolder(afterAll), afterAll, { SPARK_HOME: sparkDistribution('4.0.1') });
let server, url;

beforeAll(async () => {
  server = cli(['serve', '--port', '0', '--no-auth', '--master', 'local[2]']);
  [, url] = /Listening on (\S+)/.exec(await printed(server, 'Listening on '));
});

afterAll(async () => {
  server?.kill();
  await server;
});

launcherContract(guestProject(() => url));
