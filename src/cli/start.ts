#!/usr/bin/env node
import { mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { homeFolders } from '../common/home';

/** Compiling the CLI's bundle would take longer than all else that `run` does, so V8's code is kept. */
function start(bundle: string): void {
  const { size, mtimeMs } = statSync(bundle);
  // V8 itself checks only its own version and the source's length.
  const stamp = Buffer.from(`${bundle} ${size} ${mtimeMs}\n`);
  // The code holds only the functions that were called, so a run has its own.
  const cacheFile = join(
    homeFolders().cache,
    'shared',
    process.argv.includes('run') ? 'run.code' : 'cli.code',
  );
  const cachedData = read(cacheFile, stamp);
  const source = `(function (require, __filename, __dirname) {${readFileSync(bundle, 'utf8')}\n})`;
  const script = new Script(source, { filename: bundle, cachedData });
  if (!cachedData || script.cachedDataRejected) {
    process.once('exit', () => write(cacheFile, Buffer.concat([stamp, script.createCachedData()])));
  }
  const main: unknown = script.runInThisContext();
  if (typeof main === 'function') Reflect.apply(main, undefined, [require, bundle, __dirname]);
}

function read(file: string, stamp: Buffer): Buffer | undefined {
  try {
    const bytes = readFileSync(file);
    return bytes.subarray(0, stamp.length).equals(stamp)
      ? Buffer.from(bytes.subarray(stamp.length))
      : undefined;
  } catch {
    return undefined;
  }
}

function write(file: string, bytes: Buffer): void {
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    writeFileSync(`${file}.${process.pid}`, bytes, { mode: 0o600 });
    renameSync(`${file}.${process.pid}`, file);
  } catch {
    // A cache that cannot be written costs only speed.
  }
}

start(join(__dirname, 'commands.js'));
