import { closeSync, mkdirSync, openSync, readFileSync } from 'node:fs';
import { parse, resolve as resolvePath } from 'node:path';
import { UserError } from '../common/errors';
import { shippedFile, storageFor } from '../common/paths';
import { isAlive, isOlder, PROTOCOL, readAddress } from './address';
import { openConnection } from './connection';
import { control } from './control';
import type { ServiceClient } from './protocol';
import { logFileIn, sizeOfLog } from './log-file';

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
  const logFile = logFileIn(storageFor(root).state);
  const sizeBefore = sizeOfLog(logFile);
  await startService(root);
  const started = await connectIfRunning(root);
  if (started) return started;
  throw new UserError(`The Sparkloop service did not start. ${lastErrorIn(logFile, sizeBefore)}`.trim(), {
    remedy: `Its log is ${logFile}`,
  });
}

/** Gives false if there was none. Throws a UserError if there is one and it does not answer. */
export async function shutDownService(root: string): Promise<boolean> {
  const address = readAddress(storageFor(root).state);
  return address !== undefined && (await control(address, 'shutdown')) === 200;
}

/** Settles when a service listens: this one, or one that another client started first. */
async function startService(root: string): Promise<void> {
  // Most calls find a service, and need not load this module.
  const { spawn } = await import('node:child_process');
  const { state } = storageFor(root);
  mkdirSync(state, { recursive: true, mode: 0o700 });
  // What Node itself prints, such as a crash, goes into the service's log.
  const log = openSync(logFileIn(state), 'a', 0o600);
  const home = process.env.SPARKLOOP_HOME;
  const service = spawn(process.execPath, [shippedFile('service.js'), root], {
    // In VS Code the program is Electron. A debugger's options are meant for the client alone.
    env: {
      ...process.env,
      ELECTRON_RUN_AS_NODE: '1',
      NODE_OPTIONS: '',
      SPARKLOOP_HOME: home && resolvePath(home),
    },
    // Windows would not let the user delete or rename the folder that the service is in.
    cwd: parse(state).root,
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
}

/** The last error that the service or Node has logged since the file had this size, or else the last line. */
function lastErrorIn(logFile: string, sizeBefore: number): string {
  const bytes = readFileSync(logFile);
  const lines = bytes
    .subarray(bytes.length < sizeBefore ? 0 : sizeBefore)
    .toString()
    .trim()
    .split('\n');
  const line = lines.findLast((text) => /^(?:\S+ ERROR |\s*\w*Error\b)/.test(text)) ?? lines.at(-1) ?? '';
  return line.replace(/^\S+ ERROR /, '').trim();
}
