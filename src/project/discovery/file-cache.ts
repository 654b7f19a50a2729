import { type Stats, statSync } from 'node:fs';

/** A file system's clock moves in steps, so a second change within one step leaves the times as they were. */
const CLOCK_STEP_MS = 25;
const COARSE_CLOCK_STEP_MS = 2000;

interface Entry<Value> extends Pick<Stats, 'mtimeMs' | 'ctimeMs' | 'size' | 'ino'> {
  value: Value;
  used: boolean;
}

/** Keeps what was made from a file or folder for as long as that has not changed. */
export class FileCache<Value> {
  private readonly entries = new Map<string, Entry<Value>>();

  /** `load` is also called for a path that does not exist, and what it gives then is not kept. */
  constructor(private readonly load: (path: string) => Value) {}

  // Synchronous, because thousands of trips to the thread pool take several times as long.
  get(path: string): Value {
    const stats = statsOf(path);
    const known = this.entries.get(path);
    if (stats && known && isSame(known, stats)) {
      known.used = true;
      return known.value;
    }
    const now = Date.now();
    const value = this.load(path);
    if (stats && hasSettled(stats, now)) {
      const { mtimeMs, ctimeMs, size, ino } = stats;
      this.entries.set(path, { mtimeMs, ctimeMs, size, ino, value, used: true });
    } else {
      this.entries.delete(path);
    }
    return value;
  }

  /** Forgets the paths that nobody has asked for since the last sweep. */
  sweep(): void {
    this.entries.forEach((entry, path) => {
      if (entry.used) entry.used = false;
      else this.entries.delete(path);
    });
  }
}

export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function isSame(known: Entry<unknown>, { mtimeMs, ctimeMs, size, ino }: Stats): boolean {
  return known.mtimeMs === mtimeMs && known.ctimeMs === ctimeMs && known.size === size && known.ino === ino;
}

function hasSettled({ ctimeMs }: Stats, now: number): boolean {
  return Math.abs(now - ctimeMs) > (ctimeMs % 1000 === 0 ? COARSE_CLOCK_STEP_MS : CLOCK_STEP_MS);
}
