import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { cliFor } from './cli';
import { repositoryRoot, scratchFolder } from './scratch';
import { callService, catalogAt } from './service';
import { javaJob, javaPom, replaceIn, sparkSql } from './spark-projects';
import { filesIn, realSparkSubmit } from './spark-submit';

const ORDERS = 'src/main/java/shop/Orders.java';
const VALUES = 'src/main/java/shop/Values.java';

/** Adds the tests of schemas, previews and comparisons of data on one version of Spark. */
export function dataSuite(spark) {
  const files = {
    ...filesIn(join(repositoryRoot, 'test/fixtures/data')),
    'pom.xml': javaPom([sparkSql(spark)]),
  };
  const cli = cliFor(join(scratchFolder(afterAll), 'my dätä'), afterAll);
  cli.write(files);
  beforeEach(() => cli.write({ 'orders.csv': files['orders.csv'], 'sparkloop.json': '{}' }));

  const lineOf = (file, text) => String(files[file]).split(text)[0].split('\n').length;
  const at = (file, text) => `${file}:${lineOf(file, text)}`;
  const rowsAt = async (file, text, ...flags) => (await cli.json(['preview', at(file, text), ...flags])).rows;
  const namesAt = async (file, text) =>
    (await cli.json(['schema', at(file, text)])).columns.map(({ name }) => name);
  async function run(job, ...flags) {
    const ran = await cli.json(['run', job, ...flags]);
    expect(ran.stderr).not.toMatch(/is off, because|replaced|have gaps|new SparkContext/);
    return ran;
  }

  test('each step has its columns, in a chain and in a helper, and its rows after the session has stopped', async () => {
    const ran = await run('Orders');
    expect((await cli.json(['schema', at(ORDERS, '.drop(')])).columns).toEqual([
      { name: 'id', type: 'int', nullable: true },
      { name: 'city', type: 'string', nullable: true },
      { name: 'quantity', type: 'int', nullable: true },
      { name: 'total', type: 'int', nullable: true },
    ]);
    expect(await namesAt(ORDERS, 'return orders.')).toEqual(['id', 'city', 'quantity', 'price', 'total']);
    // What count() makes inside Spark is not the line's Dataset.
    expect(await namesAt(ORDERS, '.limit(1).count()')).toEqual(['city']);

    const stampedAt = () => statSync(join(cli.root, 'out/stamp/_SUCCESS')).mtimeMs;
    const before = stampedAt();
    expect(await rowsAt(ORDERS, '.cache()')).toEqual([
      [1, 'Oslo', 2, 20],
      [3, 'Rome', 1, 7],
    ]);
    expect(await rowsAt(ORDERS, 'Label::of', '--limit', '2')).toEqual([['order 1'], ['order 2']]);
    expect(await rowsAt(ORDERS, 'insert overwrite')).toEqual([]);
    expect(stampedAt()).toBe(before);
    expect((await cli(['preview', at(ORDERS, 'readStream')])).stderr).toContain('is a stream');
    expect((await cli.json(['runs']))[0].id).toBe(ran.id);
    expect((await cli(['logs', ran.id])).stdout).toBe('main was called\n');
    expect(await run('Orders')).toMatchObject({ appId: ran.appId, state: 'FINISHED' });
  });

  test('a failed run keeps what it reached, its values are exact, and its failure is on the name', async () => {
    const { failure } = await run('Values');
    const column = String(files[VALUES]).split('\n')[lineOf(VALUES, '"idd"') - 1].indexOf('idd') + 1;
    expect(failure).toMatchObject({
      location: { line: lineOf(VALUES, '"idd"'), column },
      fix: { wrong: 'idd', right: 'id' },
    });
    expect(await rowsAt(VALUES, '9007199254740993')).toEqual([
      [
        ...[
          '9007199254740993',
          7,
          '12345678901234567890.120',
          0.1,
          'NaN',
          '2026-10-25 02:30:00.000001+02:00',
        ],
        ...['1500-03-01', '00FF', '', null, { a: [1, null], b: { 1: 'x' } }],
      ],
    ]);
    expect(await rowsAt(VALUES, 'repeat(')).toHaveLength(2);
    expect(await cli(['preview', at(VALUES, 'raise_error')])).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('not in the run'),
    });

    const subject = { kind: 'line', file: join(cli.root, VALUES), line: lineOf(VALUES, 'range(1000)') };
    const { rows, columns } = await callService(cli, 'statistics', { subject });
    expect([rows, ...columns.map(({ nulls, distinct, min, max }) => [nulls, distinct, min, max])]).toEqual([
      1000,
      [0, 1000, '0', '999'],
      [250, 3, 'v0', 'v2'],
      [0, 1000, '2026-01-01', '2028-09-26'],
      [0, 2, null, null],
    ]);
    expect(columns[0].bars).toEqual(Array(10).fill({ label: expect.stringContaining(' to '), count: 100 }));
    expect(columns[1].bars).toEqual(['v0', 'v1', 'v2'].map((label) => ({ label, count: 250 })));
  });

  test('noting changes no plan, Spark job or call site', async () => {
    const job = javaJob(
      'Sites',
      `List<String> sites = new java.util.concurrent.CopyOnWriteArrayList<>();
    spark().sparkContext().addSparkListener(new org.apache.spark.scheduler.SparkListener() {
      @Override public void onJobStart(org.apache.spark.scheduler.SparkListenerJobStart start) { sites.add(start.stageInfos().head().name()); }
    });
    spark().conf().set("spark.sql.adaptive.enabled", false);
    Dataset<Row> rows = spark().range(9).selectExpr("id % 2 as k")
        .groupBy("k").count()
        .coalesce(1);
    rows.explain(true);
    rows.collectAsList();
    rows.rdd().count();
    spark().sparkContext().listenerBus().waitUntilEmpty();
    System.out.println(sites);`,
    );
    const project = { spark: spark.version, files: { 'pom.xml': files['pom.xml'], ...job } };
    const [real] = await realSparkSubmit(project, [{ mainClass: 'jobs.Sites' }]);
    expect(real.stdout).toMatch(/Physical Plan[^]*\[collectAsList at Sites.java:14, \w+ at Sites.java:15\]/);
    cli.write(job);
    expect(await run('Sites')).toMatchObject({ stdout: real.stdout, hasDatasets: true });
  });

  test('a preview that hangs is ended by Ctrl-C, and by the next run', async () => {
    const { sessionId } = await run('Values');
    const state = async () => (await cli.json(['sessions'])).find(({ id }) => id === sessionId).state;
    const becomes = (wanted) => expect.poll(state, { timeout: 120_000 }).toBe(wanted);
    const cancelled = cli(['preview', at(VALUES, 'reflect(')]);
    await becomes('busy');
    cancelled.kill('SIGINT');
    await becomes('idle');
    const overtaken = cli(['preview', at(VALUES, 'reflect(')]);
    await becomes('busy');
    expect(await run('Orders')).toMatchObject({ state: 'FINISHED', sessionId });
    expect((await overtaken).stderr).toContain('A run has begun');
    expect((await cli(['preview', at(VALUES, 'range(1000)')])).stderr).toContain(
      'has run something else since',
    );
    expect(await namesAt(VALUES, 'range(1000)')).toEqual(['id', 'word', 'day', 'list']);
  });

  test('the report lists inputs and outputs, and a comparison shows what an edit changed in them', async () => {
    const first = await run('Orders');
    const { inputs, outputs } = await cli.json(['report']);
    const bytes = expect.any(Number);
    expect(inputs).toMatchObject([
      { format: 'csv', place: join(cli.root, 'orders.csv'), bytes: files['orders.csv'].length },
    ]);
    expect(outputs.slice(0, 2)).toMatchObject([
      { format: 'parquet', place: join(cli.root, 'out/priced'), rows: 2, bytes },
      { format: 'csv', place: join(cli.root, 'out/cities'), rows: 2, bytes },
    ]);
    replaceIn(join(cli.root, 'orders.csv'), '3,Rome,1,7', '4,Bern,1,1\n3,Rome,2,7');
    expect((await run('Orders')).stderr).toMatch(/, (same stdout as|stdout differs from) run \d+\n$/);

    const keyed = await cli.json(['diff', '--data', '--key', 'id']);
    expect(keyed.outputs[0].diff).toMatchObject({
      counts: { before: 2, after: 3, added: 1, removed: 0, changed: 1 },
      added: [[4, 1, 1, 'Bern']],
      changed: [{ before: [3, 1, 7, 'Rome'], after: [3, 2, 14, 'Rome'] }],
    });
    const { stdout } = await cli(['diff', '--data']);
    expect(stdout).toMatch(
      /2 added, 1 removed, 0 changed[^]*- +3 +1 +7 +Rome[^]*\+ +Bern +1\n[^]*The same 1 row/,
    );
    expect(stdout).not.toContain('Oslo');
    expect(await cli(['diff', '--data', '--key', 'di'])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('Did you mean'),
    });

    const preview = async ({ index }) =>
      (await callService(cli, 'preview', { subject: { kind: 'place', run: first.id, index }, limit: 9 }))
        .rows;
    expect((await preview(outputs[1])).sort()).toEqual([
      ['Oslo', 1],
      ['Rome', 1],
    ]);
    expect(await preview(inputs[0])).toHaveLength(4);

    cli.write({ 'sparkloop.json': '{ "defaults": { "keepOutputs": false } }' });
    await run('Orders');
    expect(await cli(['diff', '--data'])).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining('keeping outputs is off'),
    });
  });

  test('a comparison names changes of the schema, counts copies, and needs no session of the job', async () => {
    const writing = (query) =>
      javaJob(
        'Writes',
        `spark().sql("${query}").repartition(2).write().mode("overwrite").parquet("out/rows");`,
      );
    cli.write(writing("select 1 n, 'x' old, map('a', 1, 'b', 2) m from range(3)"));
    const before = await run('Writes');
    cli.write(writing("select 1L n, map('b', 2, 'a', 1) m, true new from range(1)"));
    const after = await run('Writes');
    await run('Values');
    const { outputs } = await cli.json(['diff', '--data', before.id, after.id]);
    expect(outputs[0].diff).toMatchObject({
      schema: {
        added: [{ name: 'new' }],
        removed: [{ name: 'old' }],
        changed: [{ name: 'n', before: 'int', after: 'bigint' }],
      },
      counts: { before: 3, after: 1, added: 0, removed: 2 },
    });
  });

  test("the catalog has the last run's views, with their columns and rows", async () => {
    const owner = { session: (await run('Orders')).sessionId };
    expect(await catalogAt(cli, owner)).toEqual(['view priced', 'catalog spark_catalog']);
    expect(await catalogAt(cli, owner, 'catalog', 'spark_catalog')).toEqual(['database default']);
    expect(await catalogAt(cli, owner, 'database', 'spark_catalog', 'default')).toEqual([]);
    expect(await catalogAt(cli, owner, 'view', 'priced')).toEqual([
      'int id',
      'string city',
      'int quantity',
      'int total',
    ]);
    const subject = { kind: 'table', owner, path: ['priced'] };
    expect(await callService(cli, 'preview', { subject, limit: 1 })).toMatchObject({
      rows: [[1, 'Oslo', 2, 20]],
      isCut: true,
    });
  });

  test('a loop of Datasets and a wide table take little room', async () => {
    cli.write(
      javaJob(
        'Wide',
        `Dataset<Row> one = spark().range(1).toDF();
    for (int i = 0; i < 300; i++) one.toDF("n" + i % 2);
    Dataset<Row> wide = spark().createDataFrame(new ArrayList<Row>(), org.apache.spark.sql.types.StructType.fromDDL(
        java.util.stream.IntStream.range(0, 2000).mapToObj(n -> "c" + n + " int").collect(java.util.stream.Collectors.joining(","))));
    wide${'.limit(1)'.repeat(50)};`,
      ),
    );
    const { id } = await run('Wide');
    const stored = readFileSync(join(cli.stateFolder(), 'runs', id, 'datasets.json'), 'utf8');
    expect(stored.length).toBeLessThan(150_000);
    const columnsAt = async (line) =>
      (await cli.json(['schema', `src/main/java/jobs/Wide.java:${line}`])).columns;
    expect([await columnsAt(6), (await columnsAt(9)).length]).toMatchObject([[{ name: 'n1' }], 2000]);
  });

  test.runIf(parseInt(spark.version) >= 4)('a failure in a task is placed on its expression', async () => {
    const prices = `spark().sql("select * from values ('12'), ('n/a') as t(price)")`;
    for (const [step, column] of [
      ['.select(functions.col("price").cast("int"))', 32],
      ['.selectExpr("1 + cast(price as int)")', 18],
    ]) {
      cli.write(javaJob('Cast', `Dataset<Row> prices = ${prices}\n${step};\nprices.show();`));
      expect((await run('Cast')).failure.location).toMatchObject({ line: 6, column });
    }
  });
}
