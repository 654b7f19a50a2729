import { spawn } from 'node:child_process';
import { closeSync, mkdirSync, openSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../common/errors';
import { shippedFile, storageFor } from '../common/paths';
import { isAlive, isOlder, PROTOCOL, readAddress } from './address';
import { openConnection } from './connection';
import { control } from './control';
import type { ServiceClient } from './protocol';

const MAX_LOG_BYTES = 2 ** 20;

export async function connectIfRunning(root: string): Promise<ServiceClient | undefined> {
  const address = readAddress(storageFor(root).state);
  if (!address || !isAlive(address)) return undefined;
  const isForeign = address.protocol !== PROTOCOL;
  if (isForeign || isOlder(address)) {
    const hasRuns = (await control(address, 'retire')) === 409;
    if (!hasRuns) return undefined;
    if (isForeign) {
      throw new UserError(`Sparkloop ${address.version} has runs going in this project.`, {
        remedy: 'Wait for them, or end them with "sparkloop shutdown".',
      });
    }
  }
  return openConnection(address);
}

export async function connectToService(root: string): Promise<ServiceClient> {
  const running = await connectIfRunning(root);
  if (running) return running;
  const logFile = await startService(root);
  const started = await connectIfRunning(root);
  if (started) return started;
  const lines = readFileSync(logFile, 'utf8').trim().split('\n');
  const tail = lines.slice(-20).findLast((line) => /^\w*Error\b/.test(line)) ?? lines.at(-1) ?? '';
  throw new UserError(`The Sparkloop service did not start. ${tail}`.trim(), {
    remedy: `Its log is ${logFile}`,
  });
}

/** Gives false if there was none. */
export async function shutDownService(root: string): Promise<boolean> {
  const address = readAddress(storageFor(root).state);
  return address !== undefined && (await control(address, 'shutdown')) === 200;
}

/** Settles, with its log file, when a service listens: this one, or one that another client started first. */
async function startService(root: string): Promise<string> {
  const { state } = storageFor(root);
  mkdirSync(state, { recursive: true, mode: 0o700 });
  const logFile = join(state, 'service.log');
  const isFull = (statSync(logFile, { throwIfNoEntry: false })?.size ?? 0) > MAX_LOG_BYTES;
  const log = openSync(logFile, isFull ? 'w' : 'a');
  const service = spawn(process.execPath, [shippedFile('service.js'), root], {
    // In VS Code the program is Electron. A debugger's options are meant for the client alone.
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1', NODE_OPTIONS: '' },
    detached: true,
    windowsHide: true,
    stdio: ['ignore', 'pipe', log],
  });
  closeSync(log);
  await new Promise((resolve, reject) => {
    service.once('error', reject).once('exit', resolve);
    service.stdout?.once('data', resolve);
  });
  service.stdout?.destroy();
  service.unref();
  return logFile;
}
