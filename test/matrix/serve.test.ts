import { afterAll, beforeAll } from 'vitest';
import { sparkDistribution } from '../../scripts/installs';
import { cliFor } from '../support/cli';
import { guestProject, launcherContract } from '../support/libra-contract';
import { scratchFolder } from '../support/scratch';
import { startServe } from '../support/serve';

const cli = cliFor(scratchFolder(afterAll), afterAll, { SPARK_HOME: sparkDistribution('4.0.1') });
let server, url;

beforeAll(async () => {
  ({ process: server, url } = await startServe(cli, ['--no-auth']));
});

afterAll(async () => {
  server?.kill();
  await server;
});

launcherContract(guestProject(() => url));
