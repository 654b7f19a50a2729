import * as v from 'valibot';

export const PREVIEW_ROWS = { usual: 100, most: 10_000 };

/** A column, with its type as Spark SQL spells it. */
export const Column = v.object({ name: v.string(), type: v.string(), nullable: v.boolean() });
export type Column = v.InferOutput<typeof Column>;

/** Rows as dev.sparkloop.runner.data.Cells writes them. A value that a double cannot hold is a string. */
export const DataTable = v.object({
  columns: v.array(Column),
  rows: v.array(v.array(v.unknown())),
  /** There are more rows than the limits let through. */
  isCut: v.boolean(),
});
export type DataTable = v.InferOutput<typeof DataTable>;

/** Data that Spark can read by its name or its files. */
export const StoredData = v.union([
  v.object({ table: v.string() }),
  v.object({
    format: v.string(),
    /** Hadoop paths. */
    paths: v.array(v.string()),
    options: v.optional(v.record(v.string(), v.string())),
    /** In DDL. */
    schema: v.optional(v.string()),
  }),
]);
export type StoredData = v.InferOutput<typeof StoredData>;

/** What dev.sparkloop.runner.data.DataQuery reads. */
export interface DataQuery {
  sources: (StoredData | { notes: string; site: string; isOutput: boolean })[];
  /** These see the sources as the views sparkloop_0 and so on, with the columns c0 and so on. */
  sql?: string[];
  limit: number;
  /** If given, the query has a SparkSession of its own with these settings. */
  settings?: Record<string, string>;
  /** Pairs of a folder and its kept copy, in which a file that has gone is looked for. */
  copies?: [string, string][];
}

/** Gives a table for each statement or, if there is none, for each source. */
export type QueryRunner = (query: DataQuery) => Promise<DataTable[]>;

/** The one table that a query gives. */
export async function tableOf(run: QueryRunner, query: DataQuery): Promise<DataTable> {
  const [table] = await run(query);
  if (!table) throw new Error('The query gave no table.');
  return table;
}

export function isNested(type: string): boolean {
  return /^(?:struct|array|map)</.test(type);
}

export function isNumeric(type: string): boolean {
  return /^(?:(?:tiny|small|big)?int|float|double|decimal\(\d+,\d+\))$/.test(type);
}

export function textOfCell(cell: unknown): string | null {
  return cell === null || typeof cell === 'string' ? cell : JSON.stringify(cell);
}

export function quoteName(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}
