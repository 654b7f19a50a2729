import * as v from 'valibot';
import { counted, formatBytes } from '../../common/quantities';
import { StoredData } from './data-table';

/** What every client is told of a file, folder or table that a run read or wrote. */
export const PlaceSummary = v.object({
  format: v.string(),
  /** A local path, or else a URI or a name. */
  place: v.string(),
  table: v.optional(v.string()),
  /** For an input, those of its largest scan. For an output, all that were written. */
  rows: v.optional(v.number()),
  bytes: v.optional(v.number()),
  /** Why an output cannot be compared, as a clause. */
  whyNotKept: v.optional(v.string()),
});
export type PlaceSummary = v.InferOutput<typeof PlaceSummary>;

export const Place = v.object({
  ...PlaceSummary.entries,
  isOutput: v.boolean(),
  isLocal: v.boolean(),
  /** How it is read where it lies. Absent if it cannot be. */
  data: v.optional(StoredData),
  /** A copy as the run left it: its folder in the run's, and a digest of its files' sizes and times. */
  kept: v.optional(v.object({ folder: v.string(), digest: v.string() })),
});
export type Place = v.InferOutput<typeof Place>;

/** One scan, write or commit, as dev.sparkloop.runner.observe.Place tells it. `place` may be a Hadoop path. */
export const PlaceEvent = v.object({
  ...v.omit(PlaceSummary, ['whyNotKept']).entries,
  isOutput: v.boolean(),
  isCommit: v.optional(v.boolean()),
  paths: v.optional(v.array(v.string())),
  options: v.optional(v.record(v.string(), v.string())),
  schema: v.optional(v.string()),
  serde: v.optional(v.string()),
});
export type PlaceEvent = v.InferOutput<typeof PlaceEvent>;

/** Such as "parquet · 12 rows · 1.2 KB". */
export function describePlace({ format, rows, bytes }: PlaceSummary): string {
  return [format, rows !== undefined && counted(rows, 'row'), bytes !== undefined && formatBytes(bytes)]
    .filter(Boolean)
    .join(' · ');
}
