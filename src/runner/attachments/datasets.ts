import { join } from 'node:path';
import * as v from 'valibot';
import { readStored, writePrivately } from '../../common/files';
import { Column } from '../data/data-table';
import type { Attachment } from './attachment';

const FILE = 'datasets.json';

/** A run of tests has one set of notes for each JVM. The oldest are dropped. */
const MAX_NOTES = 50;

/** `fields` are those of a struct, or of the structs in an array. */
export type NestedColumn = Column & { fields?: NestedColumn[] | undefined };
export const NestedColumn: v.GenericSchema<NestedColumn> = v.object({
  ...Column.entries,
  fields: v.optional(v.array(v.lazy(() => NestedColumn))),
});

/** The last Dataset that a call was made on, or that it gave. */
const NotedDataset = v.object({
  /** The start and the end of each range of the notes' columns. */
  ranges: v.array(v.number()),
  /** Greater for one that came later. */
  order: v.number(),
  /** The call has also seen other columns. */
  varies: v.boolean(),
  /** The columns that earlier steps dropped, which a filter or a sort may still name. Absent if not known. */
  hidden: v.optional(v.array(v.string())),
});
export type NotedDataset = v.InferOutput<typeof NotedDataset>;

/** What dev.sparkloop.runner.data.Steps tells. A site is "class/file/line/method/index". */
export const DatasetNotes = v.object({
  id: v.string(),
  columns: v.array(NestedColumn),
  steps: v.array(
    v.object({ site: v.string(), input: v.optional(NotedDataset), output: v.optional(NotedDataset) }),
  ),
  /** Some steps are left out, because the run had too many of them or too many columns. */
  isCut: v.boolean(),
});
export type DatasetNotes = v.InferOutput<typeof DatasetNotes>;

const Stored = v.object({ version: v.literal(1), notes: v.array(DatasetNotes) });

const facts = { hasDatasets: v.optional(v.boolean()) };

const event = v.object({ type: v.literal('datasets'), ...DatasetNotes.entries });

/** The columns of each Dataset that a run's own code used or made, with the place of the call. */
export const datasets = {
  facts,
  event,
  content: v.array(DatasetNotes),
  open(run) {
    let all: DatasetNotes[] = [];
    return {
      receive({ id, columns, steps, isCut }) {
        if (all.length === 0) run.update({ hasDatasets: true });
        all = [...all.filter((notes) => notes.id !== id), { id, columns, steps, isCut }].slice(-MAX_NOTES);
        return undefined;
      },
      current: () => all,
      finish() {
        if (all.length > 0)
          writePrivately(join(run.folder, FILE), JSON.stringify({ version: 1, notes: all }));
      },
    };
  },
  read: (folder) => readStored(join(folder, FILE), Stored)?.notes,
} satisfies Attachment<typeof facts, v.InferOutput<typeof event>, DatasetNotes[]>;

export function columnsIn(
  { columns }: Pick<DatasetNotes, 'columns'>,
  { ranges }: NotedDataset,
): NestedColumn[] {
  return ranges.flatMap((start, at) => (at % 2 === 0 ? columns.slice(start, ranges[at + 1]) : []));
}
