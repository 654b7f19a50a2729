import { counted } from '../../common/quantities';
import type { NestedColumn } from '../../runner/attachments/datasets';
import type { ColumnChanges } from './schemas';

const HOVER_COLUMNS = 60;
const HINT_NAMES = 3;
const TYPE_CHARACTERS = 70;

/** The columns as lines of a diff. Of a wide table, those that the step changed come first. */
export function listColumns(columns: NestedColumn[], changes: ColumnChanges | undefined): string {
  const { added = [], dropped = [], changed = [] } = changes ?? {};
  const earlier = new Map(changed.map(({ before, after }) => [after, before]));
  const isNew = new Set(added);
  const all = [
    ...columns.map((column) => ({ column, mark: isNew.has(column) ? '+' : earlier.has(column) ? '!' : ' ' })),
    ...dropped.map((column) => ({ column, mark: '-' })),
  ];
  if (all.length > HOVER_COLUMNS) all.sort((a, b) => Number(a.mark === ' ') - Number(b.mark === ' '));
  const shown = all.slice(0, HOVER_COLUMNS);
  const width = Math.max(...shown.map(({ column }) => column.name.length));
  const lines = shown.map(({ column, mark }) => {
    const was = earlier.get(column);
    const type =
      column.type.length > TYPE_CHARACTERS ? `${column.type.slice(0, TYPE_CHARACTERS)}…` : column.type;
    const line = `${mark} ${column.name.padEnd(width)}  ${type}${column.nullable ? '' : ' not null'}${was ? `, was ${was.type}` : ''}`;
    return line.replace(/[\r\n]/g, ' ');
  });
  return [...lines, ...(all.length > shown.length ? [`  … and ${all.length - shown.length} more`] : [])].join(
    '\n',
  );
}

/** Such as "4 columns +total −price". Undefined for a step that leaves its columns as they are. */
export function summarizeColumns(
  columns: NestedColumn[],
  changes: ColumnChanges | undefined,
): string | undefined {
  const { added = [], dropped = [], changed = [] } = changes ?? {};
  const marks = (sign: string, some: NestedColumn[]): string[] =>
    some.length > HINT_NAMES ? [`${sign}${some.length}`] : some.map(({ name }) => sign + name);
  const parts = [
    ...marks('+', added),
    ...marks('−', dropped),
    ...marks(
      '~',
      changed.map(({ after }) => after),
    ),
  ];
  return changes && parts.length === 0 ? undefined : [counted(columns.length, 'column'), ...parts].join(' ');
}
