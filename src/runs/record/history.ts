import { statSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { namesIn, readStored, removeIfFree, writePrivately } from '../../common/files';
import { isFinal, Run } from '../run';
import { advance } from './states';

const FORMAT_VERSION = 1;
const MAX_RUNS = 1000;
const MAX_BYTES = 2 ** 30;

const StoredRun = v.object({ version: v.literal(FORMAT_VERSION), bytes: v.number(), run: Run });
type StoredRun = v.InferOutput<typeof StoredRun>;

/** The runs of a project that has no service, newest first. */
export function readHistory(stateFolder: string): Run[] {
  return new History(stateFolder).list();
}

/** A project's stored runs. Each has a folder of its own, so that a torn file loses only one record. */
export class History {
  private readonly folder: string;
  /** Oldest first. */
  private readonly entries = new Map<string, StoredRun>();
  private lastId = 0;

  constructor(stateFolder: string) {
    this.folder = join(stateFolder, 'runs');
    const ids = namesIn(this.folder).filter((name) => /^\d+$/.test(name));
    for (const id of ids.sort((a, b) => Number(a) - Number(b))) {
      // A folder that cannot be read, such as one from a later version, is left alone and keeps its number.
      this.lastId = Number(id);
      const stored = readStored(join(this.folderOf(id), 'run.json'), StoredRun);
      if (stored) this.entries.set(id, isFinal(stored.run.state) ? stored : this.abandoned(stored));
    }
  }

  list(): Run[] {
    return [...this.entries.values()].map(({ run }) => run).reverse();
  }

  get(id: string): Run | undefined {
    return this.entries.get(id)?.run;
  }

  upcomingId(): string {
    return String(this.lastId + 1);
  }

  nextId(): string {
    return String(++this.lastId);
  }

  folderOf(id: string): string {
    return join(this.folder, id);
  }

  /** The record is kept in memory even if writing it throws. */
  save(run: Run, { toDisk }: { toDisk: boolean }): void {
    const stored: StoredRun = {
      version: FORMAT_VERSION,
      bytes: isFinal(run.state) ? this.sizeOf(run.id) : 0,
      run,
    };
    this.entries.set(run.id, stored);
    if (toDisk) writePrivately(join(this.folderOf(run.id), 'run.json'), JSON.stringify(stored));
  }

  /** Deletes the oldest finished runs beyond the limits, never the newest, and gives their ids. */
  prune(limits = { runs: MAX_RUNS, bytes: MAX_BYTES }): string[] {
    let bytes = [...this.entries.values()].reduce((sum, entry) => sum + entry.bytes, 0);
    const removed: string[] = [];
    for (const [id, entry] of [...this.entries].slice(0, -1)) {
      if (this.entries.size <= limits.runs && bytes <= limits.bytes) break;
      if (!isFinal(entry.run.state)) continue;
      // On Windows a file that is being read stays, and goes with a later run.
      if (!removeIfFree(this.folderOf(id))) continue;
      this.entries.delete(id);
      bytes -= entry.bytes;
      removed.push(id);
    }
    return removed;
  }

  private abandoned({ run, ...rest }: StoredRun): StoredRun {
    const lastWrite = Math.max(
      ...this.statsOf(run.id).map(({ mtimeMs }) => mtimeMs),
      Date.parse(run.createdAt),
    );
    if (run.handle) return { ...rest, run: advance(run, 'UNKNOWN', new Date(lastWrite)) };
    const failure = { message: 'The Sparkloop service ended during this run, so its result is not known.' };
    const lost = { ...advance(run, 'LOST', new Date(lastWrite)), exitCode: 1, failure };
    return { ...rest, bytes: this.sizeOf(run.id), run: lost };
  }

  private sizeOf(id: string): number {
    return this.statsOf(id).reduce((sum, { size }) => sum + size, 0);
  }

  private statsOf(id: string): { size: number; mtimeMs: number }[] {
    const folder = this.folderOf(id);
    return namesIn(folder).flatMap((name) => statSync(join(folder, name), { throwIfNoEntry: false }) ?? []);
  }
}
