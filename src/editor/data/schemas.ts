import type { Call } from '../../project/discovery/calls';
import type { NestedColumn } from '../../runner/attachments/datasets';
import type { NotedSource, Schema } from './noted-source';
import { type Chain, chainAt, valueOf, variableAt } from './variables';

/** These give a Dataset with the same columns. */
const KEEP_COLUMNS =
  /^(?:filter|where|limit|orderBy|sort|sortWithinPartitions|distinct|dropDuplicates|cache|persist|repartition|coalesce|sample)$/;

/** These give something else, whose methods name the same columns. */
const LEAD_ON =
  /^(?:groupBy|rollup|cube|pivot|na|stat|write|writeTo|writeStream|mode|format|options?|partitionBy)$/;

const NO_DATASETS =
  /^(?:col|apply|count|collect(?:AsList)?|take|first|head|rdd|javaRDD|schema|columns|sparkSession)$/;

const MAX_DEPTH = 200;

/** A schema at some place in the source. It is sure if no edit since the run can have changed it. */
export interface KnownSchema extends Schema {
  isSure: boolean;
  /** The line of the run's source on which it was seen. */
  line: number;
}

/** The columns of the Dataset that a call starts from, whether or not the call has ever run. */
export function schemaBefore(
  noted: NotedSource,
  call: Call,
  use = call.at,
  depth = 0,
): KnownSchema | undefined {
  const { receiver } = call;
  if (receiver === undefined || depth > MAX_DEPTH) return undefined;
  const found =
    typeof receiver === 'number'
      ? schemaOfVariable(noted, receiver, use, depth + 1)
      : schemaAfter(noted, receiver, use, depth + 1);
  const step = noted.stepOf(call);
  if (!step?.input || found?.isSure) return found;
  const isSure = !step.input.varies && noted.holdsUpTo(call.at, use);
  return isSure || !found ? { ...step.input, line: step.line, isSure } : found;
}

export function schemaOfVariable(
  noted: NotedSource,
  at: number,
  use = at,
  depth = 0,
): KnownSchema | undefined {
  const { source } = noted;
  const variable = depth > MAX_DEPTH ? undefined : variableAt(source, at);
  if (!variable) return undefined;
  const { declaredAt, assignedAt, isReassigned } = variable;
  const value = assignedAt === undefined ? undefined : valueOf(source, assignedAt);
  const assigned = value && schemaOfChain(noted, value, use, depth + 1);
  if (assigned) return { ...assigned, isSure: assigned.isSure && !isReassigned };
  // A parameter's columns are known from any call that was made on it.
  for (const call of source.calls) {
    const { receiver } = call;
    const step =
      typeof receiver === 'number' && source.textAt(receiver) === source.textAt(at)
        ? noted.stepOf(call)
        : undefined;
    if (!step?.input || variableAt(source, call.at - 2)?.declaredAt !== declaredAt) continue;
    const holds = noted.holdsUpTo(assignedAt === undefined ? declaredAt : call.at, use);
    return { ...step.input, line: step.line, isSure: holds && !isReassigned && !step.input.varies };
  }
  return undefined;
}

/** A step that has not run is passed over, since most of the columns before it are still there after it. */
function schemaAfter(noted: NotedSource, call: Call, use: number, depth: number): KnownSchema | undefined {
  const step = noted.stepOf(call);
  const isSure = step?.output?.varies === false && noted.holdsUpTo(call.last, use);
  if (step?.output && (isSure || !KEEP_COLUMNS.test(call.name)))
    return { ...step.output, line: step.line, isSure };
  if (NO_DATASETS.test(call.name)) return undefined;
  const before = schemaBefore(noted, call, use, depth);
  return (
    before && {
      ...before,
      isSure: before.isSure && (KEEP_COLUMNS.test(call.name) || LEAD_ON.test(call.name)),
    }
  );
}

export interface ColumnChanges {
  added: NestedColumn[];
  dropped: NestedColumn[];
  changed: { before: NestedColumn; after: NestedColumn }[];
}

export function compareColumns(before: NestedColumn[], after: NestedColumn[]): ColumnChanges {
  const byName = (columns: NestedColumn[]): Map<string, NestedColumn> =>
    new Map(columns.map((column) => [column.name, column]));
  const [old, now] = [byName(before), byName(after)];
  return {
    added: after.filter(({ name }) => !old.has(name)),
    dropped: before.filter(({ name }) => !now.has(name)),
    changed: [...now.values()].flatMap((column) => {
      const earlier = old.get(column.name);
      return earlier && earlier.type !== column.type ? { before: earlier, after: column } : [];
    }),
  };
}

/** A call that gave a Dataset in the run. */
export interface MadeDataset extends KnownSchema {
  /** Against the Dataset that it started from, which for a function is its first argument. */
  changes: ColumnChanges | undefined;
}

export function datasetMadeBy(noted: NotedSource, call: Call): MadeDataset | undefined {
  const step = noted.stepOf(call);
  if (!step?.output) return undefined;
  const before = step.input ?? schemaBefore(noted, call) ?? schemaOfArgument(noted, call);
  return {
    ...step.output,
    line: step.line,
    isSure: noted.holdsUpTo(call.last),
    changes: before && compareColumns(before.columns, step.output.columns),
  };
}

/** The Dataset that is a call's first argument, such as the other side of a join. */
export function schemaOfArgument(noted: NotedSource, { at }: Call): KnownSchema | undefined {
  const chain = noted.source.textAt(at + 1) === '(' ? chainAt(noted.source, at + 2) : undefined;
  return chain && schemaOfChain(noted, chain, at, 0);
}

function schemaOfChain(
  noted: NotedSource,
  { call, last }: Chain,
  use: number,
  depth: number,
): KnownSchema | undefined {
  return call ? schemaAfter(noted, call, use, depth) : schemaOfVariable(noted, last, use, depth);
}
