import { type Column, describeColumns } from './columns';
import { kindOf, stateFormatOf } from './operators';
import type { Difference, QueryPlan } from './query';
import type { Checkpoint } from './read';
import type { Store } from './schema-file';

/** A stateful step, from a checkpoint or from a plan. */
export interface Step {
  kind?: string;
  format?: number;
  stores: Store[];
  expressions?: string[];
}

type Change = 'changed' | 'reordered' | 'renamed';

/** Spark's own names for what an aggregate keeps. No job can rename them. */
const BUFFERS = ['count', 'sum', 'min', 'max', 'first', 'last'];

export function stepsOfPlan({ operators }: QueryPlan): Step[] {
  return operators.map(({ name, ...step }) => ({ kind: kindOf(name), ...step }));
}

export function compareState(checkpoint: Checkpoint, now: Step[], remembered?: Step[]): Difference[] {
  // Until a batch is committed, there is no state to misread.
  if (!checkpoint.lastCommit) return [];
  const before = remembered ?? storedSteps(checkpoint, checkpoint.lastCommit.batch, now.length);
  const isOtherKind = (step: Step, id: number): boolean => {
    const kind = before[id]?.kind;
    return kind !== undefined && step.kind !== undefined && kind !== step.kind;
  };
  if (before.length !== now.length || now.some(isOtherKind)) {
    const more = now.length - before.length;
    const what = more > 0 ? 'added' : more < 0 ? 'removed' : 'replaced or moved';
    const text = `A stateful step was ${what}. The checkpoint has ${listSteps(before)}, and the query has ${listSteps(now)}.`;
    return [{ text, isFatal: true }];
  }
  return now.flatMap((step, id) => compareStep(before[id] ?? step, step, id));
}

/** The state of a step that an earlier version of the query dropped stays behind, and no longer advances. */
function storedSteps({ operators, settings }: Checkpoint, lastBatch: number, wanted: number): Step[] {
  return operators
    .filter(({ id, version = 0 }) => id < wanted || version > lastBatch)
    .map(({ kind, stores }) => ({ kind, stores, format: stateFormatOf(kind, settings) }));
}

/** In the order in which rows pass through them. */
function listSteps(steps: Step[]): string {
  const kinds = steps.map(({ kind }) => kind ?? 'a step of unknown kind');
  return kinds.reverse().join(', then ') || 'none';
}

function compareStep(before: Step, now: Step, id: number): Difference[] {
  const subject = `state ${id} (${now.kind ?? 'of unknown kind'})`;
  const differences = now.stores.flatMap(({ name, key, value }) => {
    const stored = before.stores.find((store) => store.name === name);
    if (!stored) return [];
    const side = name === 'default' ? '' : `${name.replace(/-.*/, '')} `;
    // Spark goes by the checkpoint's format, which lays the values out in another way than our plan does.
    const hasSameLayout = before.format === undefined || before.format === now.format;
    return [
      ...compareColumns(`The ${side}key of ${subject}`, stored.key, key, false),
      ...(stored.value && value && hasSameLayout && before.kind !== undefined
        ? compareColumns(`The ${side}value of ${subject}`, stored.value, value, now.kind === 'aggregation')
        : []),
    ];
  });
  if (differences.some(({ isFatal }) => isFatal) || !before.expressions || !now.expressions)
    return differences;

  const [old, fresh] = [before.expressions.join(', '), now.expressions.join(', ')];
  if (old === fresh) return differences;
  const what = `The ${now.kind === 'aggregation' ? 'aggregates' : 'keys'} of ${subject}`;
  const change = hasMoved(before.expressions, now.expressions) ? 'reordered' : 'renamed';
  return [...differences, difference(what, change, old, fresh)];
}

function compareColumns(what: string, before: Column[], now: Column[], areBuffers: boolean): Difference[] {
  const change = areBuffers && isOtherAggregate(before, now) ? 'changed' : changeOf(before, now);
  return change ? [difference(what, change, describeColumns(before), describeColumns(now))] : [];
}

function difference(what: string, change: Change, before: string, now: string): Difference {
  const sentences: Record<Change, string> = {
    changed: `${what} changed from (${before}) to (${now}).`,
    reordered: `${what} changed order, from (${before}) to (${now}). Spark reads state by position.`,
    renamed: `${what} changed from (${before}) to (${now}). That is harmless if it is only a new name for the same data.`,
  };
  return { text: sentences[change], isFatal: change !== 'renamed' };
}

/** Whether a column may be null is left to Spark, since only its real plan knows for sure. */
function changeOf(before: Column[], now: Column[]): Change | undefined {
  if (before.length !== now.length) return 'changed';
  if (hasMoved(namesOf(before), namesOf(now))) return 'reordered';
  const changes = now.map((column, index) => {
    const old = before[index];
    if (old?.type !== column.type) return 'changed';
    return (
      changeOf(old.fields ?? [], column.fields ?? []) ?? (old.name === column.name ? undefined : 'renamed')
    );
  });
  return (['changed', 'reordered', 'renamed'] as const).find((change) => changes.includes(change));
}

/** The same names in another order, or one unmistakable name in a new place. */
function hasMoved(before: string[], now: string[]): boolean {
  if (now.every((name, index) => name === before[index])) return false;
  if (before.toSorted().join('\n') === now.toSorted().join('\n')) return true;
  const isUnique = (names: string[], name: string): boolean =>
    names.includes(name) && names.indexOf(name) === names.lastIndexOf(name);
  return now.some((name, index) => name !== before[index] && isUnique(before, name) && isUnique(now, name));
}

function isOtherAggregate(before: Column[], now: Column[]): boolean {
  const [old, fresh] = [namesOf(before), namesOf(now)];
  const isReplaced = (name: string, index: number): boolean =>
    name !== old[index] && BUFFERS.includes(name) && BUFFERS.includes(old[index] ?? '');
  return fresh.some(isReplaced) && !hasMoved(old, fresh);
}

function namesOf(columns: Column[]): string[] {
  return columns.map(({ name }) => name);
}
