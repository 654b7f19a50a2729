import type { CatalogEntry } from '../../runner/data/catalog';

type Lister = (parent?: CatalogEntry) => Promise<CatalogEntry[]>;

const NAME = String.raw`(?:\x60[^\x60]+\x60|[\p{L}\p{N}_]+)`;
const QUALIFIER = new RegExp(String.raw`((?:${NAME}\.)*)[\p{L}\p{N}_]*$`, 'u');
const TABLE = new RegExp(
  String.raw`\b(?:from|join|into|update|table)\s+(${NAME}(?:\.${NAME})*)(?=(?:\s+(?:as\s+)?(${NAME}))?)`,
  'giu',
);

/** The catalogs, databases, tables, views and columns that can be named at an offset in SQL. */
export async function namesInSql(sql: string, offset: number, list: Lister): Promise<CatalogEntry[]> {
  const start = sql.lastIndexOf(';', offset - 1) + 1;
  const statement = sql.slice(start, (sql + ';').indexOf(';', offset));
  const qualifier = partsOf(QUALIFIER.exec(sql.slice(Math.max(start, offset - 500), offset))?.[1] ?? '');
  const tables = [...statement.matchAll(TABLE)].map(([, name = '', alias = '']) => ({
    path: partsOf(name),
    alias: partsOf(alias)[0],
  }));
  const top = await list();
  const databases = await list({ kind: 'catalog', path: ['spark_catalog'] });
  const unqualified = [
    ...top,
    ...databases,
    ...(await list({ kind: 'database', path: ['spark_catalog', 'default'] })),
  ];

  const under = async (path: string[]): Promise<CatalogEntry[]> => {
    let level = unqualified;
    for (const name of path) {
      const found = level.find((entry) => isSameName(entry.path.at(-1), name));
      level = found ? await list(found) : [];
    }
    return level;
  };
  if (qualifier.length === 0) {
    const columns = await Promise.all(tables.map(({ path }) => under(path)));
    return [...columns.flat().filter(({ kind }) => kind === 'column'), ...unqualified];
  }
  const meant = tables.find(
    ({ path, alias }) =>
      qualifier.length === 1 && [alias, path.at(-1)].some((name) => isSameName(name, qualifier[0])),
  );
  return under(meant?.path ?? qualifier);
}

function partsOf(name: string): string[] {
  return [...name.matchAll(new RegExp(NAME, 'gu'))].map(([part]) => part.replace(/^`|`$/g, ''));
}

function isSameName(a: string | undefined, b: string | undefined): boolean {
  return a?.toLowerCase() === b?.toLowerCase();
}
