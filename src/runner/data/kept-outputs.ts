import {
  constants,
  copyFileSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  rmSync,
  statSync,
} from 'node:fs';
import { dirname, join, relative } from 'node:path';
import * as v from 'valibot';
import { localPathOf, toHadoopPath } from '../../checks/checkpoint/hadoop-path';
import { digest } from '../../common/digest';
import { messageOf } from '../../common/errors';
import { readStored, removeIfFree, writePrivately } from '../../common/files';
import { formatBytes, formatCount } from '../../common/quantities';
import type { StoredData } from './data-table';
import type { Place } from './place';

/** `files` and `runBytes` are for the outputs of one run. The rest are for all runs of a project. */
export const KEPT_LIMITS = { files: 10_000, runBytes: 256 * 2 ** 20, bytes: 2 ** 30, runs: 20, days: 7 };

const FOLDER = 'outputs';
const DAY_MS = 24 * 3600 * 1000;

/** The runs that have kept outputs, oldest first. */
const Index = v.object({
  version: v.literal(1),
  runs: v.array(v.object({ folder: v.string(), bytes: v.number(), at: v.number() })),
});
type Entry = v.InferOutput<typeof Index>['runs'][number];

interface FoundFile {
  name: string;
  size: number;
  time: number;
}

/**
 * Keeps what runs wrote, as hard links in each run's folder. Spark never changes a file that it has written, but
 * replaces it, so a link keeps the old content at no cost.
 */
export class KeptOutputs {
  private readonly indexFile: string;

  constructor(
    private readonly stateFolder: string,
    private readonly limits = KEPT_LIMITS,
  ) {
    this.indexFile = join(stateFolder, 'kept-outputs.json');
  }

  /** Gives the places, each output with its copy or with the reason why it has none. */
  keep(places: Place[], runFolder: string, isWanted: boolean): Place[] {
    const room = { files: this.limits.files, bytes: this.limits.runBytes };
    const all = places.map((place, index): Place => {
      if (!place.isOutput) return place;
      const whyNotKept = isWanted ? obstacleTo(place) : 'keeping outputs is off for this run';
      if (whyNotKept !== undefined) return { ...place, whyNotKept };
      return { ...place, ...this.link(place.place, runFolder, join(FOLDER, String(index)), room) };
    });
    if (all.some(({ kept }) => kept)) {
      const folder = relative(this.stateFolder, join(runFolder, FOLDER));
      this.prune([{ folder, bytes: this.limits.runBytes - room.bytes, at: Date.now() }]);
    }
    return all;
  }

  /** Deletes the copies that are beyond the limits, the oldest first. */
  prune(added: Entry[] = [], now = Date.now()): void {
    const runs = [...(readStored(this.indexFile, Index)?.runs ?? []), ...added];
    if (runs.length === 0) return;
    const isOver = ({ at }: Entry): boolean =>
      now - at > this.limits.days * DAY_MS ||
      runs.length > this.limits.runs ||
      runs.reduce((total, { bytes }) => total + bytes, 0) > this.limits.bytes;
    for (let [oldest] = runs; oldest && isOver(oldest); [oldest] = runs) {
      if (!removeIfFree(join(this.stateFolder, oldest.folder))) break;
      runs.shift();
    }
    writePrivately(this.indexFile, JSON.stringify({ version: 1, runs }));
  }

  private link(
    from: string,
    runFolder: string,
    folder: string,
    room: { files: number; bytes: number },
  ): Pick<Place, 'kept' | 'whyNotKept'> {
    const copy = join(runFolder, folder);
    try {
      const files = filesUnder(from, room.files);
      const bytes = files.reduce((total, { size }) => total + size, 0);
      if (files.length > room.files || bytes > room.bytes) {
        const most = `${formatBytes(this.limits.runBytes)} and ${formatCount(this.limits.files)} files`;
        return { whyNotKept: `it is too large: a run keeps ${most} at most` };
      }
      mkdirSync(copy, { recursive: true, mode: 0o700 });
      for (const { name } of files) linkOrCopy(join(from, name), join(copy, name));
      room.files -= files.length;
      room.bytes -= bytes;
      return { kept: { folder, digest: digestOf(copy) } };
    } catch (error) {
      rmSync(copy, { recursive: true, force: true });
      return { whyNotKept: `it could not be copied (${messageOf(error)})` };
    }
  }
}

/** How to read an output as its run left it, or else a clause that says why that cannot be done. */
export function keptCopyOf(
  { place, data, kept, whyNotKept }: Place,
  runFolder: string,
): { data: StoredData; copies: [string, string][] } | string {
  if (!kept || !data || 'table' in data) return whyNotKept ?? 'it was not kept';
  const copy = join(runFolder, kept.folder);
  if (!existsSync(copy))
    return `its copy has been deleted: those of the last ${KEPT_LIMITS.runs} runs are kept, for ${KEPT_LIMITS.days} days and up to ${formatBytes(KEPT_LIMITS.bytes)}`;
  if (digestOf(copy) !== kept.digest) return 'one of its files has been changed in place since';
  const paths = data.paths.map((path) =>
    toHadoopPath(join(copy, relative(place, localPathOf(path) ?? place))),
  );
  return { data: { ...data, paths }, copies: data.format === 'iceberg' ? [[place, copy]] : [] };
}

function obstacleTo({ isLocal, place, data }: Place): string | undefined {
  if (!isLocal) return 'it is not a file on this machine';
  if (!existsSync(place)) return 'it was moved or deleted before the run ended';
  return data && 'paths' in data ? undefined : 'its format cannot be read without the job';
}

/** Leaves out Hadoop's checksums and other hidden files, and stops once it has found more than `most`. */
function filesUnder(root: string, most = Infinity): FoundFile[] {
  const files: FoundFile[] = [];
  const folders = [''];
  for (let folder = folders.pop(); folder !== undefined; folder = folders.pop()) {
    for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
      if (entry.name.startsWith('.')) continue;
      const name = join(folder, entry.name);
      if (entry.isDirectory()) {
        folders.push(name);
        continue;
      }
      const { size, mtimeMs } = statSync(join(root, name));
      if (files.push({ name, size, time: Math.floor(mtimeMs) }) > most) return files;
    }
  }
  return files;
}

function digestOf(folder: string): string {
  return digest(JSON.stringify(filesUnder(folder).sort((a, b) => (a.name < b.name ? -1 : 1))));
}

/** A link cannot lead to another disk. */
function linkOrCopy(from: string, to: string): void {
  mkdirSync(dirname(to), { recursive: true });
  try {
    linkSync(from, to);
  } catch {
    copyFileSync(from, to, constants.COPYFILE_FICLONE);
  }
}
