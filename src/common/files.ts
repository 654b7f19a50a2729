import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import * as v from 'valibot';
import { hasCode } from './errors';

const LONGEST_PAUSE_MS = 512;

/** Only the user can read it, and a reader never sees half of it. */
export function writePrivately(file: string, content: string | Buffer): void {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  const draft = `${file}.${process.pid}.tmp`;
  writeFileSync(draft, content, { mode: 0o600 });
  moveFile(draft, file);
}

/** Renames a file or folder. Windows refuses that while a reader or a virus scanner has it open, so it is tried again. */
export function moveFile(from: string, to: string): void {
  for (let pauseMs = 1; ; pauseMs *= 2) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (!isInUse(error) || pauseMs > LONGEST_PAUSE_MS) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauseMs);
    }
  }
}

/** Writes a file of ours unless it already has this content, so that a damaged one is repaired. */
export function ensureContent(file: string, content: string | Buffer): void {
  try {
    if (readFileSync(file).equals(Buffer.from(content))) return;
  } catch {
    // A file that cannot be read is written anew.
  }
  writePrivately(file, content);
}

/** Reads a file of ours. One that is missing, torn or of another shape gives undefined. */
export function readStored<Value>(file: string, schema: v.GenericSchema<unknown, Value>): Value | undefined {
  try {
    return v.parse(schema, JSON.parse(readFileSync(file, 'utf8')));
  } catch {
    return undefined;
  }
}

/** A folder that is not there has no entries. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** Removes a file or folder that is no longer needed. Gives false if Windows refuses because it is open. */
export function removeIfFree(path: string): boolean {
  try {
    rmSync(path, { recursive: true, force: true });
    return true;
  } catch (error) {
    if (isInUse(error)) return false;
    throw error;
  }
}

function isInUse(error: unknown): boolean {
  return (
    process.platform === 'win32' &&
    ['EPERM', 'EBUSY', 'EACCES', 'ENOTEMPTY'].some((code) => hasCode(error, code))
  );
}
