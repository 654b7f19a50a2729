import { describe, expect, test } from 'vitest';
import { completionsAt, unknownNames } from '../../../src/editor/data/column-names';
import { listColumns, summarizeColumns } from '../../../src/editor/data/column-words';
import { NotedSource, RunSource } from '../../../src/editor/data/noted-source';
import { datasetMadeBy } from '../../../src/editor/data/schemas';
import { namesInSql } from '../../../src/editor/data/sql-names';

const column = (name, type = 'int', fields = undefined) => ({ name, type, nullable: true, fields });
const COLUMNS = [
  column('id'),
  column('price'),
  column('address', 'struct<city:string>', [column('city', 'string')]),
  column('total'),
  column('region', 'string'),
];
const shape = (start, end, more = {}) => ({
  ranges: [start, end],
  order: 0,
  varies: false,
  hidden: [],
  ...more,
});
const [ORDERS, PRICED, REGIONS] = [shape(0, 3), shape(0, 4), shape(4, 5)];
const NARROW = shape(3, 4, { hidden: ['id', 'price', 'address'] });

const SOURCES = {
  java: `class Job {
  void main() {
    Dataset<Row> orders = spark.table("orders");
    Dataset<Row> regions = spark.table("regions");
    Dataset<Row> totals = priced(orders)
        .select("total");
    /*later*/
  }
  Dataset<Row> priced(Dataset<Row> given) {
    return given.withColumn("total", col("price"))/*helper*/;
  }
}`,
  scala: `object Job {
  def main(): Unit = {
    val orders = spark.table("orders")
    val regions: DataFrame = spark.table("regions")
    val totals = priced(orders)
      .select("total")
    /*later*/
  }
  def priced(given: DataFrame): DataFrame =
    given.withColumn("total", col("price"))/*helper*/
}`,
};

function noted(language, edit, { varies = false, isOutOfDate = false } = {}) {
  const steps = [
    [3, 'table', undefined, { ...ORDERS, varies }],
    [4, 'table', undefined, REGIONS],
    [5, 'priced', undefined, PRICED],
    [6, 'select', PRICED, NARROW],
    [10, 'withColumn', ORDERS, PRICED],
  ].map(([line, method, input, output], index) => ({
    site: `Job/Job/${line}/${method}/${index}`,
    input,
    output,
  }));
  const run = new RunSource(SOURCES[language], language, [
    { id: '1', columns: COLUMNS, steps, isCut: false },
  ]);
  const text = edit(SOURCES[language]);
  return { source: new NotedSource(text.replace('|', ''), run, isOutOfDate), cursor: text.indexOf('|') };
}

const typed = (code) => (text) => text.replace(code.startsWith('.') ? '/*helper*/' : '/*later*/', () => code);
const unknownIn = (...args) =>
  unknownNames(noted(...args).source).map(({ name, nearest }) => `${name} → ${nearest[0]}`);

function completed(language, code) {
  const { source, cursor } = noted(language, typed(code));
  return completionsAt(source, cursor)
    ?.names.map(({ text }) => text)
    .join();
}

describe.each(['java', 'scala'])('in %s', (language) => {
  test('a step says what it changed, moves with edits, and is out of date after one above it', () => {
    const hints = (edit) => {
      const { source } = noted(language, edit);
      return source.source.calls.flatMap((call) => {
        const made = datasetMadeBy(source, call);
        return made
          ? `${source.source.lineOf(call.at)}: ${summarizeColumns(made.columns, made.changes)}${made.isSure ? '' : ' (old)'}`
          : [];
      });
    };
    const fresh = [
      '4: 3 columns',
      '5: 1 column',
      '6: 4 columns +total',
      '7: 1 column −id −price −address',
      '11: 4 columns +total',
    ];
    expect(hints((text) => `// A new line.\n${text}`)).toEqual(fresh);
    const edited = hints((text) => `\n${text.replace('"regions"', '"areas"')}`);
    expect(edited).toEqual([fresh[0], ...fresh.slice(1).map((hint) => `${hint} (old)`)]);
    expect(hints((text) => text.replace('col("price")', 'col("id")'))[0]).toContain('(old)');
  });

  test.each([
    ['orders.select("|', 'id,price,address'],
    ['orders.filter(col("address.|"))', 'city'],
    ['orders.where("id > 1 and address.c|")', 'city'],
    ['totals.groupBy("total").agg(sum("|"))', 'total'],
    ['orders.join(regions, "|")', 'id,price,address,region'],
    ['orders.join(regions, regions.col("|"))', 'region'],
    ['orders.as("o").select("o.|")', 'id,price,address'],
    ['.orderBy("|")', 'id,price,address,total'],
    ['.join(given.select("|"))', 'id,price,address'],
    ['orders.select(lit("|"))', undefined],
    ['orders.where(col("id").equalTo("|"))', undefined],
    [`orders.where("id = '|")`, undefined],
    ['other.select("|")', undefined],
  ])('%s completes to %s', (code, names) => expect(completed(language, code)).toBe(names));

  test.each([
    ['orders.select("id", "prize");', 'prize → price'],
    ['orders.where(col("id").gt(1)).withColumn("x", col("address.cty"));', 'cty → city'],
    ['totals.filter(col("totl").gt(0));', 'totl → total'],
    ['totals.select("price");', 'price → total'],
    ['orders.groupBy("id").agg(sum(col("prize")));', 'prize → price'],
    ['.select("totl")', 'totl → total'],
  ])('%s has an unknown name', (code, found) => expect(unknownIn(language, typed(code))).toEqual([found]));

  test.each([
    'orders.select("ID", "address.city", "*", "_metadata", "current_date");',
    'totals.filter(col("price").gt(0)).orderBy("id");',
    'orders.drop("nothing").withColumnRenamed("nothing", "else");',
    'orders.withColumn("fresh", lit("text")).select("fresh");',
    'orders.select(col("id").as("next"), col("next"));',
    'orders.select(col("pri" + "ce"));',
    'orders.as("o").select("o.id");',
    'orders.join(regions, col("region").isNull());',
    'orders.select(unknown.select(col("other")).scalar());',
    'orders = next(); orders.select("other");',
    'list.forEach(orders -> orders.select("other"));',
  ])('%s raises no alarm', (code) => expect(unknownIn(language, typed(code))).toEqual([]));

  test('nothing is underlined where the columns may have changed', () => {
    const typo = typed('orders.select("prize");');
    expect(unknownIn(language, typo, { varies: true })).toEqual([]);
    expect(unknownIn(language, typo, { isOutOfDate: true })).toEqual([]);
    expect(unknownIn(language, (text) => typo(text).replace('"orders"', '"others"'))).toEqual([]);
    expect(unknownIn(language, (text) => typo(text).replace('col("price")', 'col("id")'))).toEqual([]);
  });
});

test("Scala's own ways to name a column are known", () => {
  expect(completed('scala', 'orders.distinct.select($"|")')).toBe('id,price,address');
  expect(completed('scala', 'orders.join(regions, regions("|"))')).toBe('region');
  expect(unknownIn('scala', typed('orders.filter($"prize" > 1 && orders("di") === s"$x")'))).toEqual([
    'prize → price',
    'di → id',
  ]);
});

test('the hover of a wide table leads with what changed', () => {
  const wide = Array.from({ length: 2000 }, (_, n) => column(`c${n}`));
  const lines = listColumns(wide, { added: [wide[1999]], dropped: [], changed: [] }).split('\n');
  expect([lines[0], lines.length, lines.at(-1)]).toEqual(['+ c1999  int', 61, '  … and 1940 more']);
});

test.each([
  ['select | from sales.orders', 'id,spark_catalog,sales'],
  ['select o.| from sales.orders as o', 'id'],
  ['select 1 from other; select 1 from `sales`.or|', 'orders'],
  ['select 1 from spark_catalog.|', 'sales'],
])('in SQL, %s completes to %s', async (sql, names) => {
  const children = {
    '': ['catalog'],
    spark_catalog: ['database', 'sales'],
    sales: ['table', 'orders'],
    orders: ['column', 'id'],
  };
  const list = async ({ path = [] } = {}) => {
    const [kind, name = 'spark_catalog'] = children[path.at(-1) ?? ''] ?? [];
    return kind ? [{ kind, path: [...path, name] }] : [];
  };
  const found = await namesInSql(sql.replace('|', ''), sql.indexOf('|'), list);
  expect(found.map(({ path }) => path.at(-1)).join()).toBe(names);
});
