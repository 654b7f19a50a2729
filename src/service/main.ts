import { join } from 'node:path';
import { lock } from 'proper-lockfile';
import { messageOf } from '../common/errors';
import { storageFor } from '../common/paths';
import { readAddress } from './address';
import { control } from './control';
import { startServer } from './server';

/** Two clients may each start a service. The lock lets one listen, and the other finds it and ends. */
async function main(root: string): Promise<void> {
  const { state } = storageFor(root);
  const unlock = await lock(state, {
    lockfilePath: join(state, 'starting.lock'),
    stale: 5000,
    retries: { retries: 600, factor: 1, minTimeout: 50 },
  });
  try {
    const other = readAddress(state);
    const status = other && (await control(other, 'ping'));
    if (status === 200) return;
    // One that is ending still owns the history.
    if (other && status === 503) await control(other, 'shutdown');
    const server = await startServer(root, () => process.exit(0));
    for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => void server.end());
  } finally {
    await unlock();
  }
  // One run's fault must not take the others with it.
  process.on('unhandledRejection', (error) => console.error(error));
  process.stdout.on('error', () => undefined).write('ready\n');
}

main(process.argv[2] ?? process.cwd()).catch((error: unknown) => {
  console.error(messageOf(error));
  process.exit(1);
});
