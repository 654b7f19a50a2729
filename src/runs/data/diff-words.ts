import { counted, formatCount } from '../../common/quantities';
import { isSame, type TableDiff } from '../../runner/data/row-diff';
import type { OutputDiff } from './data-calls';

/** What is said of an output above its rows, as sentences. */
export function describeOutputDiff({ onlyIn, whyNotCompared, diff }: OutputDiff): string[] {
  if (!diff) return [whyNotCompared ?? `Only run ${onlyIn ?? ''} wrote it.`];
  const { schema, counts } = diff;
  if (isSame(diff)) return [`The same ${counted(counts.after, 'row')}.`];
  const kinds = (['added', 'removed', 'changed'] as const).map(
    (kind) => `${formatCount(counts[kind])} ${kind}`,
  );
  return [
    ...schema.added.map(({ name, type }) => `Column added: ${name} ${type}`),
    ...schema.removed.map(({ name, type }) => `Column removed: ${name} ${type}`),
    ...schema.changed.map(({ name, before, after }) => `Column changed: ${name} ${before} → ${after}`),
    ...(schema.isReordered ? ['The columns have another order.'] : []),
    `Rows: ${formatCount(counts.before)} → ${formatCount(counts.after)} (${kinds.join(', ')})`,
    ...(schema.added.length + schema.removed.length > 0
      ? ['Rows are compared on the columns that both runs wrote.']
      : []),
    ...(diff.isCut ? ['Only the first of the differing rows are listed.'] : []),
  ];
}

export interface DiffRow {
  mark: '-' | '+';
  cells: unknown[];
  /** For half of a changed row, the other half. */
  other?: unknown[];
}

export function rowsOfDiff({ added, removed, changed }: TableDiff): DiffRow[] {
  return [
    ...changed.flatMap(({ before, after }): DiffRow[] => [
      { mark: '-', cells: before, other: after },
      { mark: '+', cells: after, other: before },
    ]),
    ...removed.map((cells): DiffRow => ({ mark: '-', cells })),
    ...added.map((cells): DiffRow => ({ mark: '+', cells })),
  ];
}
