import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { namesIn, readStored, writePrivately } from '../../common/files';
import { Column } from './columns';
import type { Step } from './compare-state';
import type { Checkpoint } from './read';

const FORMAT_VERSION = 1;
const MAX_QUERIES = 200;

const Remembered = v.object({
  version: v.literal(FORMAT_VERSION),
  batch: v.number(),
  steps: v.array(
    v.object({
      kind: v.optional(v.string()),
      format: v.optional(v.number()),
      stores: v.array(
        v.object({ name: v.string(), key: v.array(Column), value: v.optional(v.array(Column)) }),
      ),
      expressions: v.optional(v.array(v.string())),
    }),
  ),
});

/**
 * The steps of the query that committed a checkpoint's last batch. The checkpoint's own schemas say less: they
 * keep the first names that the columns had, and call every sum "sum".
 */
export class QueryMemory {
  constructor(private readonly folder: string) {}

  /** Nothing, if something else has run on the checkpoint since. */
  recall({ queryId, lastCommit }: Checkpoint): Step[] | undefined {
    const stored = readStored(this.fileOf(queryId), Remembered);
    return stored && stored.batch === lastCommit?.batch ? stored.steps : undefined;
  }

  keep(queryId: string, batch: number, steps: Step[]): void {
    writePrivately(this.fileOf(queryId), JSON.stringify({ version: FORMAT_VERSION, batch, steps }));
    const newestFirst = namesIn(this.folder)
      .map((name) => join(this.folder, name))
      .map((file) => ({ file, time: statSync(file).mtimeMs }))
      .sort((a, b) => b.time - a.time);
    for (const { file } of newestFirst.slice(MAX_QUERIES)) rmSync(file, { force: true });
  }

  private fileOf(queryId: string): string {
    return join(this.folder, `${queryId}.json`);
  }
}
