import * as v from 'valibot';
import type { CheckpointFiles } from './files';

export interface Source {
  /** A checkpoint names no source, so this is told from the shape of the offset. */
  kind: 'files' | 'kafka' | 'counter' | 'rate-micro-batch' | 'delta' | 'unknown';
  /** As Spark wrote it, since its numbers may be too large for JSON's. Null if nothing was read yet. */
  offset: string | null;
  topics?: string[];
  /** A URI. */
  lastFile?: string;
}

const FileOffset = v.strictObject({ logOffset: v.number() });
const FileEntry = v.object({ path: v.string() });
const KafkaOffset = v.record(v.string(), v.record(v.pipe(v.string(), v.digits()), v.number()));

export function readSource(files: CheckpointFiles, offset: string, index: number): Source {
  if (offset === '-') return { kind: 'unknown', offset: null };
  const value = jsonOrNothing(offset);
  if (v.is(FileOffset, value)) {
    const log = `sources/${index}/${value.logOffset}`;
    const entry = jsonOrNothing(files.lastLine(log) ?? files.lastLine(`${log}.compact`) ?? '');
    return { kind: 'files', offset, ...(v.is(FileEntry, entry) && { lastFile: entry.path }) };
  }
  // The rate, socket and memory sources all count.
  if (typeof value === 'number') return { kind: 'counter', offset };
  if (v.is(v.strictObject({ offset: v.number(), timestamp: v.number() }), value))
    return { kind: 'rate-micro-batch', offset };
  if (v.is(v.object({ reservoirId: v.string() }), value)) return { kind: 'delta', offset };
  if (v.is(KafkaOffset, value)) return { kind: 'kafka', offset, topics: Object.keys(value).sort() };
  return { kind: 'unknown', offset };
}

function jsonOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
