import { existsSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { UserError } from '../../common/errors';
import { namesIn } from '../../common/files';
import { peekText } from '../../common/text';
import { CheckpointFiles } from './files';
import { type Operator, readOperators } from './operators';
import { readSource, type Source } from './sources';

/** A Structured Streaming checkpoint, as `sparkloop checkpoint --json` prints it. Times are ISO 8601. */
export interface Checkpoint {
  folder: string;
  queryId: string;
  /** The last batch that was begun. Its offsets are those of `sources`. */
  lastOffsets: { batch: number; time: string | null; watermark: string | null } | null;
  lastCommit: { batch: number } | null;
  /** It was begun and not committed, so it runs again at the next start. */
  unfinishedBatch: number | null;
  sources: Source[];
  operators: Operator[];
  /** These win over the job's own. */
  settings: Record<string, string>;
  unreadable: string[];
}

const METADATA_LIMIT = 64 * 1024;
const Metadata = v.pipe(v.string(), v.parseJson(), v.object({ id: v.pipe(v.string(), v.uuid()) }));
const BatchFacts = v.object({
  batchWatermarkMs: v.optional(v.number(), 0),
  batchTimestampMs: v.optional(v.number(), 0),
  conf: v.optional(v.record(v.string(), v.string()), {}),
});

export function readCheckpoint(folder: string): Checkpoint {
  const queryId = queryIdOf(folder);
  if (queryId === undefined) throw noCheckpoint(folder);
  const files = new CheckpointFiles(folder);
  // Commits first, so that a running query cannot seem to have committed a batch that it never began.
  const committed = files.numbers('commits').at(-1);
  const begun = files.numbers('offsets').at(-1);
  if (committed !== undefined) files.readLog(`commits/${committed}`, () => undefined);
  const batch =
    begun === undefined
      ? undefined
      : files.readLog(`offsets/${begun}`, ([json = '', ...offsets]) => {
          if (offsets.length === 0) throw new Error('There are no offsets.');
          const facts = v.parse(BatchFacts, JSON.parse(json || '{}'));
          return {
            time: timeOf(facts.batchTimestampMs),
            watermark: timeOf(facts.batchWatermarkMs),
            settings: facts.conf,
            sources: offsets.map((offset, index) => readSource(files, offset, index)),
          };
        });
  const { time = null, watermark = null, settings = {}, sources = [] } = batch ?? {};
  return {
    folder,
    queryId,
    lastOffsets: begun === undefined ? null : { batch: begun, time, watermark },
    lastCommit: committed === undefined ? null : { batch: committed },
    unfinishedBatch: begun !== undefined && begun > (committed ?? -1) ? begun : null,
    sources,
    operators: readOperators(files, settings),
    settings,
    unreadable: files.unreadable,
  };
}

export function queryIdOf(folder: string): string | undefined {
  const parsed = v.safeParse(Metadata, peekText(join(folder, 'metadata'), METADATA_LIMIT));
  return parsed.success ? parsed.output.id : undefined;
}

export function noCheckpoint(folder: string): UserError {
  const remedy = 'Give the folder that a streaming query has as its checkpointLocation.';
  if (!existsSync(folder)) return new UserError(`${folder} does not exist.`, { remedy, wrongCall: true });
  const names = namesIn(folder);
  if (names.includes('offsets') && names.includes('commits')) {
    return new UserError(`The checkpoint ${folder} has no readable "metadata" file.`, {
      remedy: 'Put back that file, which holds {"id":"<the query\'s id>"}, or move the folder away.',
    });
  }
  const inner = names.slice(0, 100).filter((name) => queryIdOf(join(folder, name)) !== undefined);
  return new UserError(`${folder} is not a Structured Streaming checkpoint.`, {
    remedy: inner.length > 0 ? `These folders in it are: ${inner.slice(0, 10).join(', ')}` : remedy,
    wrongCall: true,
  });
}

function timeOf(milliseconds: number): string | null {
  return milliseconds > 0 ? new Date(milliseconds).toISOString() : null;
}
