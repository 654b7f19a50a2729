import { closeSync, fstatSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { namesIn } from '../../common/files';
import { decodeText } from '../../common/text';

const LIMIT_MB = 16;
const TAIL_BYTES = 64 * 1024;

/** Reads the files of one checkpoint. One that cannot be read is noted, so that the rest can still be shown. */
export class CheckpointFiles {
  readonly unreadable: string[] = [];

  constructor(readonly folder: string) {}

  names(path: string): string[] {
    return namesIn(join(this.folder, path));
  }

  /** The batches, operators or partitions in a folder, in ascending order. */
  numbers(path: string): number[] {
    return this.names(path)
      .filter((name) => /^(0|[1-9]\d{0,14})$/.test(name))
      .map(Number)
      .sort((a, b) => a - b);
  }

  /** A file that is not there gives undefined, and is no fault. */
  read<Value>(path: string, parse: (bytes: Buffer) => Value): Value | undefined {
    const file = join(this.folder, path);
    try {
      const stats = statSync(file, { throwIfNoEntry: false });
      if (!stats) return undefined;
      if (stats.isFile() && stats.size <= LIMIT_MB * 2 ** 20) return parse(readFileSync(file));
      this.unreadable.push(`${path} is not a file of at most ${LIMIT_MB} MB`);
    } catch {
      this.unreadable.push(`${path} is damaged, or in a format that is not known`);
    }
    return undefined;
  }

  /** Most of Spark's files are a line with a version, then lines of JSON. */
  readLog<Value>(path: string, parse: (lines: string[]) => Value): Value | undefined {
    return this.read(path, (bytes) => {
      const [version = '', ...lines] = decodeText(bytes).trimEnd().split(/\r?\n/);
      if (!/^v[12]$/.test(version)) throw new Error('The version is not known.');
      return parse(lines);
    });
  }

  /** For a file source's log, which grows with every file that was ever read. */
  lastLine(path: string): string | undefined {
    const file = join(this.folder, path);
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return undefined;
    const descriptor = openSync(file, 'r');
    try {
      const tail = Buffer.alloc(TAIL_BYTES);
      const start = Math.max(0, fstatSync(descriptor).size - TAIL_BYTES);
      const length = readSync(descriptor, tail, 0, TAIL_BYTES, start);
      return decodeText(tail.subarray(0, length)).trimEnd().split('\n').at(-1);
    } finally {
      closeSync(descriptor);
    }
  }
}
