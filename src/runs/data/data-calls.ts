import * as v from 'valibot';
import { Location } from '../../common/errors';
import { DataTable } from '../../runner/data/data-table';
import { TableDiff } from '../../runner/data/row-diff';

/** A local session by its id, or the shared session of a server. */
export const CatalogOwner = v.union([v.object({ session: v.string() }), v.object({ target: v.string() })]);
export type CatalogOwner = v.InferOutput<typeof CatalogOwner>;

/** What a preview shows. `index` counts among a run's places. */
export const DataSubject = v.variant('kind', [
  v.object({ kind: v.literal('line'), ...Location.entries }),
  v.object({ kind: v.literal('place'), run: v.string(), index: v.number() }),
  v.object({ kind: v.literal('table'), owner: CatalogOwner, path: v.array(v.string()) }),
]);
export type DataSubject = v.InferOutput<typeof DataSubject>;

export const Preview = v.object({
  ...DataTable.entries,
  /** The run that the rows belong to. */
  run: v.optional(v.string()),
  /** What the user should know of them, as a sentence. */
  remark: v.optional(v.string()),
});
export type Preview = v.InferOutput<typeof Preview>;

/** What two runs wrote to one place: how it differs, or else why that is not known. */
export const OutputDiff = v.object({
  place: v.string(),
  format: v.string(),
  onlyIn: v.optional(v.string()),
  whyNotCompared: v.optional(v.string()),
  diff: v.optional(TableDiff),
});
export type OutputDiff = v.InferOutput<typeof OutputDiff>;
