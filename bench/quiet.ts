import { cpus } from 'node:os';
import { setTimeout } from 'node:timers/promises';

const BUSY_SHARE = 0.1;
const PATIENCE_SECONDS = 180;

/** Settles once the machine has been idle for this long, so that no background work is left to wait for. */
export async function untilQuiet(seconds = 2, busyShare = BUSY_SHARE): Promise<void> {
  let quietFor = 0;
  for (let waited = 0; quietFor < seconds; waited++) {
    if (waited > PATIENCE_SECONDS) throw new Error('The machine stays busy. Run the benchmark alone.');
    const before = busyMilliseconds();
    await setTimeout(1000);
    quietFor = busyMilliseconds() - before < busyShare * 1000 ? quietFor + 1 : 0;
  }
}

function busyMilliseconds(): number {
  return cpus().reduce((sum, { times }) => sum + times.user + times.nice + times.sys, 0);
}
