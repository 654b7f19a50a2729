import * as v from 'valibot';
import {
  type Column,
  type DataQuery,
  isNested,
  isNumeric,
  type QueryRunner,
  tableOf,
  textOfCell,
} from './data-table';

const MAX_COLUMNS = 100;
const BARS = 10;

export const ColumnStatistics = v.object({
  nulls: v.number(),
  /** Without null. */
  distinct: v.number(),
  min: v.nullable(v.string()),
  max: v.nullable(v.string()),
  /** For numbers and times, equal parts of the range. For other types, the commonest values. */
  bars: v.array(v.object({ label: v.string(), count: v.number() })),
});
export type ColumnStatistics = v.InferOutput<typeof ColumnStatistics>;

/** Of all rows, and of the first columns. */
export const Statistics = v.object({ rows: v.number(), columns: v.array(ColumnStatistics) });
export type Statistics = v.InferOutput<typeof Statistics>;

/** Reads the query's one source twice: for each column's range, and then for its values. */
export async function statisticsOf(run: QueryRunner, query: Omit<DataQuery, 'limit'>): Promise<Statistics> {
  const columns = (await tableOf(run, { ...query, limit: 0 })).columns.slice(0, MAX_COLUMNS);
  const rowsOf = async (sql: string): Promise<unknown[][]> =>
    (await tableOf(run, { ...query, sql: [sql], limit: MAX_COLUMNS * BARS })).rows;
  const [[rows, ...summaries] = []] = await rowsOf(
    `select ${['count(*)', ...columns.flatMap(summaryOf)].join(', ')} from sparkloop_0`,
  );
  const ranges = columns.map((_, at) => {
    const [count, min = null, max = null, low, high] = summaries.slice(at * 5, at * 5 + 5);
    const span =
      typeof low === 'number' && typeof high === 'number' && low < high ? { low, high } : undefined;
    return { count: Number(count), min: textOfCell(min), max: textOfCell(max), span };
  });
  const stacked = columns.map((column, at) => {
    const { span } = ranges[at] ?? {};
    const part =
      span && `(${positionOf(column, at)} - ${span.low}d) / (${span.high}d - ${span.low}d) * ${BARS}`;
    const bar = part
      ? `if(${part} is null, '', string(least(floor(${part}), ${BARS - 1})))`
      : `left(${textOf(column, at)}, 80)`;
    return `${at}, ${textOf(column, at)}, ${bar}`;
  });
  const counts = columns.length === 0 ? [] : await rowsOf(countsOfBars(stacked));
  return {
    rows: Number(rows),
    columns: ranges.map(({ count, min, max, span }, at) => {
      const own = counts.filter(([column]) => column === at);
      const bars = own.map(([, label, size]) => ({ label: String(label), count: Number(size) }));
      return {
        nulls: Number(rows) - count,
        distinct: Number(own[0]?.[3] ?? 0),
        min,
        max,
        bars: span ? inRanges(bars, span, columns[at]?.type ?? '') : bars,
      };
    }),
  };
}

function summaryOf(column: Column, at: number): string[] {
  const isOrdered =
    isNumeric(column.type) || /^(?:string|(?:var)?char|boolean|date|timestamp)/.test(column.type);
  const position = positionOf(column, at);
  const range = (value: string | false | undefined): string[] =>
    value ? [`min(${value})`, `max(${value})`] : ['null', 'null'];
  return [`count(c${at})`, ...range(isOrdered && `c${at}`), ...range(position)];
}

/** A value's place on a line, or null for NaN and infinity. Times count in seconds. */
function positionOf({ type }: Column, at: number): string | undefined {
  if (isNumeric(type)) return `if(abs(double(c${at})) < double('inf'), double(c${at}), null)`;
  if (type === 'date') return `double(datediff(c${at}, date'1970-01-01')) * 86400`;
  return type.startsWith('timestamp') ? `double(timestamp(c${at}))` : undefined;
}

function textOf({ type }: Column, at: number): string {
  return `${type === 'binary' ? 'hex' : isNested(type) ? 'to_json' : 'string'}(c${at})`;
}

/** Each row has a column's index, a bar, its count, and the column's distinct values. */
function countsOfBars(stacked: string[]): string {
  return `with cells as (select stack(${stacked.length}, ${stacked.join(', ')}) as (col, text, bar) from sparkloop_0),
    bars as (select col, bar, count(*) size, count(distinct text) kinds from cells where text is not null group by col, bar),
    ranked as (select col, bar, size, sum(kinds) over (partition by col) kinds,
      row_number() over (partition by col order by bar = '', size desc, bar) place from bars)
    select col, bar, size, kinds from ranked where place <= ${BARS} order by col, place`;
}

function inRanges(
  bars: ColumnStatistics['bars'],
  { low, high }: { low: number; high: number },
  type: string,
): ColumnStatistics['bars'] {
  const edge = (at: number): string => {
    const value = low + ((high - low) * at) / BARS;
    if (isNumeric(type)) return String(Number(value.toPrecision(6)));
    const time = new Date(value * 1000).toJSON() as string | null;
    return (type === 'date' ? time?.replace(/T.*/, '') : time) ?? '';
  };
  return Array.from({ length: BARS }, (_, at) => ({
    label: `${edge(at)} to ${edge(at + 1)}`,
    count: bars.find(({ label }) => label === String(at))?.count ?? 0,
  }));
}
