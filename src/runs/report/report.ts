import * as v from 'valibot';
import { Location } from '../../common/errors';
import { Stage } from '../../runner/attachments/spark-events';
import { PlaceSummary } from '../../runner/data/place';
import { RunFields } from '../run';

// A run's report as clients get it and `report --json` prints it. `startMs` counts from when the run was asked for.

const Timing = { startMs: v.number(), durationMs: v.number() };
const Origin = { name: v.string(), location: v.optional(Location) };
const State = v.picklist(['finished', 'failed', 'unfinished']);

export const Cost = v.object({
  durationMs: v.number(),
  /** From its sources and caches. Absent where Spark does not count them. */
  rowsRead: v.optional(v.number()),
  /** Returned or written. */
  rows: v.optional(v.number()),
  shuffleBytes: v.number(),
  spillBytes: v.number(),
});
export type Cost = v.InferOutput<typeof Cost>;

/** A SQL execution, or an action on an RDD, which has no plan. */
export const ReportedQuery = v.object({
  ...Origin,
  ...Timing,
  ...Cost.entries,
  state: State,
  stages: v.array(v.number()),
  plan: v.optional(v.string()),
});
export type ReportedQuery = v.InferOutput<typeof ReportedQuery>;

export const ReportedStage = v.object({
  ...v.omit(Stage, ['type', 'job', 'startedAt', 'endedAt', 'hasFailed']).entries,
  ...Origin,
  ...Timing,
  state: State,
  sparkJob: v.number(),
});
export type ReportedStage = v.InferOutput<typeof ReportedStage>;

export const Finding = v.object({
  kind: v.picklist(['skew', 'spill', 'tiny-tasks', 'tiny-files', 'cartesian-join', 'repeated-scan']),
  message: v.string(),
  remedy: v.string(),
  location: v.optional(Location),
});
export type Finding = v.InferOutput<typeof Finding>;

/** `index` names it in a preview. */
export const ReportedPlace = v.object({ ...PlaceSummary.entries, index: v.number() });
export type ReportedPlace = v.InferOutput<typeof ReportedPlace>;

export const Report = v.object({
  ...v.pick(RunFields, ['id', 'job', 'mode', 'target', 'state', 'createdAt']).entries,
  durationMs: v.number(),
  findings: v.array(Finding),
  queries: v.array(ReportedQuery),
  stages: v.array(ReportedStage),
  inputs: v.array(ReportedPlace),
  outputs: v.array(ReportedPlace),
  /** The earliest stages and queries of a long run are left out. */
  isCut: v.boolean(),
});
export type Report = v.InferOutput<typeof Report>;
