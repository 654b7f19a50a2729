import * as v from 'valibot';
import { UserError } from '../../common/errors';
import { nearest } from '../../common/nearest';
import { Column, type DataQuery, type QueryRunner } from './data-table';

const Row = v.array(v.unknown());

/** How two versions of a table differ, whatever the order of their rows and their files. */
export const TableDiff = v.object({
  schema: v.object({
    added: v.array(Column),
    removed: v.array(Column),
    changed: v.array(v.object({ name: v.string(), before: v.string(), after: v.string() })),
    isReordered: v.boolean(),
  }),
  counts: v.object({
    before: v.number(),
    after: v.number(),
    added: v.number(),
    removed: v.number(),
    changed: v.number(),
  }),
  /** The columns that both versions have, over which rows are compared. */
  columns: v.array(Column),
  added: v.array(Row),
  removed: v.array(Row),
  changed: v.array(v.object({ before: Row, after: Row })),
  /** More rows differ than are listed. */
  isCut: v.boolean(),
});
export type TableDiff = v.InferOutput<typeof TableDiff>;

interface SharedColumn {
  before: Column & { at: number };
  after: Column & { at: number };
}

/** `versions` has two sources, the earlier first. With a `key`, a row that replaces one other is a changed row. */
export async function diffTables(
  run: QueryRunner,
  versions: Omit<DataQuery, 'limit'>,
  { key, limit }: { key: string[]; limit: number },
): Promise<TableDiff> {
  const [before = [], after = []] = (await run({ ...versions, limit: 0 })).map(({ columns }) =>
    columns.map((column, at) => ({ ...column, at })),
  );
  const shared = after.flatMap((column) => {
    const old = before.find(({ name }) => name === column.name);
    return old ? { before: old, after: column } : [];
  });
  const sql = [
    'select (select count(*) from sparkloop_0), (select count(*) from sparkloop_1)',
    differingRows(shared, indexesOfKey(key, shared)),
  ];
  const [sizes, differing] = await run({ ...versions, sql, limit: 2 * limit });
  const [countBefore = 0, countAfter = 0] = (sizes?.rows[0] ?? []).map(Number);
  const [added = 0, removed = 0, changed = 0] = (differing?.rows[0] ?? []).slice(0, 3).map(Number);
  const listed = listRows(differing?.rows ?? [], limit);
  const lacking = (one: Column[], other: Column[]): Column[] =>
    v.parse(
      v.array(Column),
      one.filter(({ name }) => !other.some((column) => column.name === name)),
    );
  return {
    schema: {
      added: lacking(after, before),
      removed: lacking(before, after),
      changed: shared
        .filter((column) => column.before.type !== column.after.type)
        .map((column) => ({ name: column.after.name, before: column.before.type, after: column.after.type })),
      isReordered: shared.some((column, at) => column.before.at < (shared[at - 1]?.before.at ?? 0)),
    },
    counts: { before: countBefore, after: countAfter, added, removed, changed },
    columns: shared.map(({ after: { name, type, nullable } }) => ({ name, type, nullable })),
    ...listed,
    isCut: listed.added.length + listed.removed.length + listed.changed.length < added + removed + changed,
  };
}

export function isSame({ schema, counts }: TableDiff): boolean {
  const columns = schema.added.length + schema.removed.length + schema.changed.length;
  return !schema.isReordered && columns + counts.added + counts.removed + counts.changed === 0;
}

function indexesOfKey(key: string[], shared: SharedColumn[]): number[] {
  const names = shared.map(({ after }) => after.name);
  return key.map((wanted) => {
    const index = names.findIndex((name) => name.toLowerCase() === wanted.toLowerCase());
    if (index >= 0) return index;
    throw new UserError(`The key's column ${wanted} is not in both versions.`, {
      remedy: `Did you mean ${nearest(wanted, names).join(', ')}?`,
      wrongCall: true,
    });
  });
}

/** Each row has the three totals, whether it is half of a changed row, its gain in copies, and then its values. */
function differingRows(shared: SharedColumn[], key: number[]): string {
  const names = shared.map((_, at) => `v${at}`);
  const side = (which: 'before' | 'after'): string => {
    const values = shared.map((column, at) => `${comparable(column, which)} v${at}`);
    const isAfter = which === 'after';
    return `select ${[`${isAfter ? 1 : -1} gain`, ...values].join(', ')} from sparkloop_${Number(isAfter)}`;
  };
  const keyNames = key.map((at) => `v${at}`);
  const perKey = `over (partition by ${keyNames.join(', ')})`;
  const isChanged = key.length === 0 ? 'false' : `sum(abs(gain)) ${perKey} = 2 and sum(gain) ${perKey} = 0`;
  const grouping = names.length > 0 ? `group by ${names.join(', ')}` : '';
  const total = (rows: string): string => `sum(${rows}) over ()`;
  return `with differing as (
      select ${['sum(gain) gain', ...names].join(', ')} from (${side('before')} union all ${side('after')})
      ${grouping} having sum(gain) != 0),
    paired as (select ${isChanged} is_changed, * from differing)
    select ${total('if(is_changed, 0, greatest(gain, 0))')}, ${total('if(is_changed, 0, greatest(-gain, 0))')},
      ${total('if(is_changed and gain > 0, 1, 0)')}, *
    from paired order by ${[...keyNames, ...(key.length > 0 ? ['gain'] : []), ...names, 'is_changed'].join(', ')}`;
}

/** Spark cannot group by a map or a variant, and a column whose type has changed is compared as text. */
function comparable(column: SharedColumn, which: 'before' | 'after'): string {
  const { at, type } = column[which];
  if (type.includes('map<') && !type.startsWith('map<')) return `to_json(c${at})`;
  if (type.startsWith('map<')) {
    // The order of a map's entries means nothing.
    return `to_json(map_from_entries(transform(array_sort(map_keys(c${at})), k -> struct(k, c${at}[k]))))`;
  }
  return column.before.type === column.after.type && !/(?:^|[<:])variant\b/.test(type)
    ? `c${at}`
    : `string(c${at})`;
}

function listRows(rows: unknown[][], limit: number): Pick<TableDiff, 'added' | 'removed' | 'changed'> {
  const listed: Pick<TableDiff, 'added' | 'removed' | 'changed'> = { added: [], removed: [], changed: [] };
  let room = limit;
  let before: unknown[] = [];
  for (const [, , , isChanged, gain, ...values] of rows) {
    const copies = Math.min(Math.abs(Number(gain)), room);
    if (isChanged && Number(gain) < 0) {
      before = values;
      continue;
    }
    for (let copy = 0; copy < copies; copy++) {
      if (isChanged) listed.changed.push({ before, after: values });
      else listed[Number(gain) > 0 ? 'added' : 'removed'].push(values);
    }
    room -= copies;
  }
  return listed;
}
