import type { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';
import type { Readable, Writable } from 'node:stream';
import { execa } from 'execa';
import { type Environment, mergeEnvironments } from './environment';
import { hasCode, UserError } from './errors';
import { log } from './log';
import { systemProgram, throughCmd } from './windows';

/** A program with its arguments, as data. No shell interprets them. */
export interface Command {
  file: string;
  args: readonly string[];
  cwd: string;
  /** The whole environment: nothing of ours is added. */
  env: Environment;
}

export interface Exit {
  /** As a shell gives it: 128 plus the signal's number where a signal ended the process. */
  code: number;
  signal?: string;
  /** Why Sparkloop had to end the process, as a sentence. `code` is then never 0. */
  fault?: string;
}

export interface Child {
  pid: number | undefined;
  stdin: Writable;
  stdout: Readable;
  stderr: Readable;
  /** Settles when the process has ended and its output has been read. Rejects if it could not start. */
  exited: Promise<Exit>;
  /** Ends the process and all that it started. */
  kill(signal?: 'SIGTERM' | 'SIGKILL'): void;
}

/** A grandchild may hold the pipes open for ever, so silence this long after the exit ends the output. */
const QUIET_AFTER_EXIT_MS = 500;
const TASKKILL_MS = 5000;

export function startProcess({ file, args, cwd, env }: Command): Child {
  const isBatchFile = process.platform === 'win32' && /\.(?:cmd|bat)$/i.test(file);
  const started = isBatchFile ? throughCmd(file, args, cwd, env) : { file, args, env };
  const subprocess = execa(started.file, started.args, {
    cwd,
    env: mergeEnvironments(started.env),
    windowsVerbatimArguments: isBatchFile,
    // The service has no console, so each child would open a window for one.
    windowsHide: true,
    extendEnv: false,
    // A process group of its own lets one signal reach the whole tree.
    detached: process.platform !== 'win32',
    buffer: false,
    reject: false,
  });
  // A write to a process that has just died is reported through `exited`.
  subprocess.stdin.on('error', () => undefined);
  subprocess.once('exit', () => {
    closeWhenQuiet(subprocess.stdout);
    closeWhenQuiet(subprocess.stderr);
  });
  // The arguments are left out of the log, since they may hold secrets.
  if (subprocess.pid !== undefined) log.info(`Process ${subprocess.pid} started: ${file}`);
  const exited = subprocess.then((result): Exit => {
    if (subprocess.pid === undefined) {
      log.warn(`${file} could not be started (${result.code ?? 'no reason given'}).`);
      throw new UserError(`${file} could not be started in ${cwd} (${result.code ?? 'no reason given'}).`, {
        remedy: 'Check that both exist, and that the program may be executed.',
      });
    }
    const { signalCode: signal, exitCode } = subprocess;
    log.info(`Process ${subprocess.pid} ended with ${signal ?? `exit code ${exitCode ?? 1}`}.`);
    if (signal === null) return { code: exitCode ?? 1 };
    return { code: 128 + constants.signals[signal], signal };
  });
  const { pid, stdin, stdout, stderr } = subprocess;
  return { pid, stdin, stdout, stderr, exited, kill: (signal = 'SIGKILL') => killTree(subprocess, signal) };
}

function closeWhenQuiet(stream: Readable): void {
  if (stream.destroyed) return;
  const timer = setTimeout(() => {
    if (stream.isPaused() && stream.readableLength > 0) timer.refresh();
    else stream.destroy();
  }, QUIET_AFTER_EXIT_MS);
  stream.on('data', () => timer.refresh());
  stream.once('close', () => clearTimeout(timer));
}

function killTree(
  child: Pick<ChildProcess, 'pid' | 'exitCode' | 'signalCode'>,
  signal: NodeJS.Signals,
): void {
  const { pid } = child;
  const hasEnded = (): boolean => child.exitCode !== null || child.signalCode !== null;
  if (pid === undefined || hasEnded()) return;
  if (process.platform === 'win32') {
    void killOnWindows(pid, hasEnded);
    return;
  }
  try {
    process.kill(-pid, signal);
  } catch (error) {
    if (!hasCode(error, 'ESRCH') && !hasCode(error, 'EPERM')) throw error;
  }
}

/** Only taskkill ends a process's children too. Where it fails, the process itself must still end. */
async function killOnWindows(pid: number, hasEnded: () => boolean): Promise<void> {
  const options = { reject: false, windowsHide: true, all: true, timeout: TASKKILL_MS };
  const { failed, all } = await execa(
    systemProgram('taskkill.exe'),
    ['/pid', String(pid), '/T', '/F'],
    options,
  );
  if (hasEnded()) return;
  if (failed) log.warn(`taskkill failed for process ${pid}, so what it started may go on: ${all ?? ''}`);
  try {
    process.kill(pid);
  } catch (error) {
    if (!hasCode(error, 'ESRCH')) log.error(`Process ${pid} could not be ended.`, error);
  }
}
