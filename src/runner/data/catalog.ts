import * as v from 'valibot';
import { UserError } from '../../common/errors';
import {
  type Column,
  type DataTable,
  PREVIEW_ROWS,
  type QueryRunner,
  quoteName,
  tableOf,
} from './data-table';

const SESSION_CATALOG = 'spark_catalog';

/** Something in a session's catalog. A temporary view has a path of one name. */
export const CatalogEntry = v.object({
  kind: v.picklist(['catalog', 'database', 'table', 'view', 'column']),
  path: v.array(v.string()),
  /** A column's type. */
  type: v.optional(v.string()),
});
export type CatalogEntry = v.InferOutput<typeof CatalogEntry>;

/** What a local session and a server can both be asked. Names are quoted for SQL. */
export interface CatalogReader {
  /** The rows of a SHOW command that takes a LIKE pattern. */
  show(command: string): Promise<string[][]>;
  rows(table: string, limit: number): Promise<DataTable>;
}

export function localCatalog(run: QueryRunner): CatalogReader {
  const ask = (sql: string, limit: number): Promise<DataTable> =>
    tableOf(run, { sources: [], sql: [sql], limit });
  return {
    show: async (command) => (await ask(command, 10 * PREVIEW_ROWS.most)).rows.map((row) => row.map(String)),
    rows: (table, limit) => ask(`select * from ${table}`, limit),
  };
}

export function quotePath(path: string[]): string {
  return path.map(quoteName).join('.');
}

/** What is directly in an entry. At the top are the catalogs and the temporary views. */
export async function childrenOf(reader: CatalogReader, parent?: CatalogEntry): Promise<CatalogEntry[]> {
  const { kind, path = [] } = parent ?? {};
  const entries = (childKind: CatalogEntry['kind'], names: string[]): CatalogEntry[] =>
    names.sort().map((name) => ({ kind: childKind, path: [...path, name] }));
  if (kind === undefined) {
    // SHOW CATALOGS came with Spark 3.3.
    const catalogs = await reader
      .show('show catalogs')
      .catch(unless(/ParseException|mismatched input|no viable/));
    const names = new Set([SESSION_CATALOG, ...catalogs.map(([name = '']) => name)]);
    const tables = await reader.show('show tables');
    const temporary = tables.flatMap(([, name = '', isTemporary]) => (isTemporary === 'true' ? name : []));
    return [...entries('view', temporary), ...entries('catalog', [...names])];
  }
  if (kind === 'column') return [];
  if (kind === 'table' || kind === 'view') {
    const { columns } = await reader.rows(quotePath(path), 0);
    return columns.map(({ name, type }: Column) => ({ kind: 'column', path: [...path, name], type }));
  }
  const isFlat = kind === 'database' && path[0] === SESSION_CATALOG;
  const namespaces = isFlat ? [] : await reader.show(`show namespaces in ${quotePath(path)}`);
  const databases = entries(
    'database',
    namespaces.map(([name = '']) => lastPartOf(name)),
  );
  if (kind === 'catalog') return databases;
  const lasting = async (what: string): Promise<string[]> =>
    (await reader.show(`show ${what} in ${quotePath(path)}`)).flatMap(([, name = '', isTemporary]) =>
      isTemporary === 'true' ? [] : name,
    );
  const views: string[] = await lasting('views').catch(unless(/views/i));
  const tables = (await lasting('tables')).filter((name) => !views.includes(name));
  return [...databases, ...entries('table', tables), ...entries('view', views)];
}

/** Takes an error that says a catalog lacks a feature for an empty list. */
function unless(lack: RegExp): (error: unknown) => never[] {
  return (error) => {
    if (error instanceof UserError && lack.test(error.message)) return [];
    throw error;
  };
}

/** Spark prints a namespace with its parents, and quotes the parts that need it. */
function lastPartOf(namespace: string): string {
  const quoted = /`((?:[^`]|``)*)`$/.exec(namespace)?.[1];
  return quoted?.replaceAll('``', '`') ?? namespace.slice(namespace.lastIndexOf('.') + 1);
}
