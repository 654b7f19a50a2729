import { readFileSync, type Stats, statSync } from 'node:fs';
import { digest } from '../../common/digest';
import { hasCode } from '../../common/errors';

/** Tells whether a file has changed, without reading it. */
export interface Stamp {
  size: number;
  modified: number;
  /** The change time, which no tool can set back. */
  changed: number;
  inode: number;
  /** False for a file so new that another edit could leave all of the above as they are. */
  settled: boolean;
}

/** File clocks tick every few milliseconds, or every two seconds where they show no fractions. */
const FINE_TICK_MS = 50;
const COARSE_TICK_MS = 2050;

/** Above this a file is known by its stamp, so that data among the sources is not read again and again. */
const DIGEST_LIMIT = 64 * 2 ** 20;

/** Undefined for what is not there, which includes a link that leads nowhere. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (hasCode(error, 'ENOTDIR') || hasCode(error, 'ELOOP') || hasCode(error, 'ENAMETOOLONG'))
      return undefined;
    throw error;
  }
}

/** `now` must have been read before `stats` were. */
export function stampOf({ size, mtimeMs, ctimeMs, ino }: Stats, now: number): Stamp {
  const tick = ctimeMs % 10 === 0 ? COARSE_TICK_MS : FINE_TICK_MS;
  const settled = Math.abs(now - ctimeMs) > tick && Math.abs(now - mtimeMs) > tick;
  return { size, modified: mtimeMs, changed: ctimeMs, inode: ino, settled };
}

function sameStamp(a: Stamp, b: Stamp): boolean {
  return a.changed === b.changed && a.modified === b.modified && a.size === b.size && a.inode === b.inode;
}

export function surelyUnchanged(before: Stamp, now: Stamp): boolean {
  return before.settled && sameStamp(before, now);
}

/** Something worked out from each file's bytes, and worked out again only when they may have changed. */
export class FileFacts<Fact> {
  private readonly known = new Map<string, { stamp: Stamp; fact: Fact }>();

  constructor(private readonly workOut: (file: string, stamp: Stamp) => Fact) {}

  /** Undefined for a file that is not there. */
  of(file: string): Fact | undefined {
    const now = Date.now();
    const stats = statOf(file);
    if (!stats) return undefined;
    const stamp = stampOf(stats, now);
    const known = this.known.get(file);
    if (known && surelyUnchanged(known.stamp, stamp)) return known.fact;
    try {
      const fact = this.workOut(file, stamp);
      this.known.set(file, { stamp, fact });
      return fact;
    } catch (error) {
      if (hasCode(error, 'ENOENT')) return undefined;
      throw error;
    }
  }
}

/** Every folder has the same digest. */
export function fileDigests(): FileFacts<string> {
  return new FileFacts((file, { size, modified, changed, inode }) => {
    if (size > DIGEST_LIMIT) return digest(`${size} ${modified} ${changed} ${inode}`);
    return statOf(file)?.isFile() ? digest(readFileSync(file)) : 'folder';
  });
}
