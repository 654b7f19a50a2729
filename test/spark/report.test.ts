import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, describe, expect, test } from 'vitest';
import { lineCosts } from '../../src/runs/report/line-costs';
import { cliFile, cliFor, printed } from '../support/cli';
import { scratchFolder } from '../support/scratch';
import { eventually } from '../support/servers';
import { javaJob, javaPom, SPARKS, sparkSql } from '../support/spark-projects';
import { sparksFor } from '../support/spark-versions';

const FIRST_LINE = 5;
const NOOP = '.write().format("noop").mode("append").save();';
const byKey = (key) =>
  `spark().range(400_000).selectExpr("${key} as k").repartition(8, functions.col("k"))${NOOP}`;
const sorted = (rows) =>
  `spark().range(0, ${rows}, 1, 1).selectExpr("hash(id) as h").sortWithinPartitions("h")${NOOP}`;
const tasks = (count) => `sc().parallelize(Arrays.asList(1), ${count}).count();`;
const written = (rows) =>
  `spark().range(0, 120, 1, 1).write().option("maxRecordsPerFile", ${rows}).mode("overwrite").csv("files"); spark().read().schema("n int").csv("files").count();`;
const readTwice = (file, cache = '') =>
  `{ Dataset<Row> rows = spark().read().schema("k string, n int").csv("${file}")${cache}; rows.groupBy("k").count().collect(); rows.select("n").collect(); }`;
const joined = (how) => `spark().range(30).as("a").${how}${NOOP}`;

/** The kinds of finding that it gives, then a job with the fault and one without. */
const FAULTS = {
  skew: [['skew'], byKey('if(id % 10 > 0, 0, id)'), byKey('id')],
  spill: [['spill'], sorted(2_000_000), sorted(1000)],
  'tiny tasks': [['tiny-tasks'], tasks(500), tasks(20)],
  'tiny files': [['tiny-files'], written(1), written(60)],
  'a cartesian join': [
    ['cartesian-join'],
    joined('crossJoin(spark().range(40_000).toDF("b"))'),
    `${joined('join(spark().range(30), "id")')} ${joined('crossJoin(spark().range(30).toDF("b"))')} ${joined('crossJoin(spark().range(30).selectExpr("max(id)"))')}`,
  ],
  'a repeated scan': [
    ['repeated-scan'],
    readTwice('large.csv'),
    readTwice('large.csv', '.cache()') + readTwice('in.csv'),
  ],
};

describe.each(sparksFor(SPARKS[1]))('looking inside runs on Spark $version', (spark) => {
  // So little memory for tasks that two million rows spill.
  const defaults = { conf: { 'spark.memory.fraction': '0.06', 'spark.buffer.pageSize': '1m' } };
  const root = scratchFolder(afterAll, {
    'pom.xml': javaPom([sparkSql(spark)]),
    'sparkloop.json': JSON.stringify({ defaults }),
    'in.csv': 'a,1\na,2\nb,3\n',
    'large.csv': 'a,1\n'.repeat(100_000),
  });
  const cli = cliFor(root, afterAll);
  const file = join(root, 'src/main/java/jobs/Job.java');

  async function reportOn(body, ...flags) {
    cli.write(javaJob('Job', body));
    const run = await cli.json(['run', 'Job', ...flags]);
    expect(run.state, run.stderr).toBe('FINISHED');
    expect(run.stderr).not.toContain('gaps');
    return cli.json(['report']);
  }

  const ACTIONS = `Dataset<Row> rows = spark().read().schema("k string, n int").csv("in.csv"); rows.createOrReplaceTempView("v");
    rows.groupBy("k").sum("n").show();
    for (int i = 0; i < 3; i++) spark().range(100).limit(7).collectAsList();
    sc().textFile("in.csv").mapToPair(line -> new scala.Tuple2<>(line, 1)).reduceByKey(Integer::sum).count();`;

  function expectCosts(report) {
    const shuffled = expect.toSatisfy((bytes) => bytes > 0);
    expect(lineCosts(report)).toMatchObject([
      {
        location: { file, line: FIRST_LINE + 1 },
        rowsRead: 3,
        rows: 2,
        shuffleBytes: shuffled,
        plan: expect.stringMatching(/\[2 rows\] HashAggregate[^]*Exchange[^]*\[3 rows\] FileScan csv/),
      },
      { location: { file, line: FIRST_LINE + 2 }, times: 3, rows: 21 },
      { location: { file, line: FIRST_LINE + 3 }, rowsRead: 3, shuffleBytes: shuffled, plan: undefined },
    ]);
    expect(report.stages[0]).toMatchObject({
      name: 'show at Job.java:6',
      state: 'finished',
      tasksDone: 1,
      inputRows: 3,
    });
  }

  test("each action has its line, rows, shuffle and plan, and none is another run's", async () => {
    expectCosts(await reportOn(ACTIONS, '--description', 'one name for all'));
    expectCosts(await reportOn(ACTIONS));
    expect((await cli(['report'])).stdout).toMatch(
      /Findings\n {2}None\.\n\nInputs\n.*in\.csv.*\n\nOutputs\n {2}None seen.*\n\nStages\n.*█.*show at Job\.java:6[^]*show at Job\.java:6: \S+ m?s · 3 → 2 rows · \d+ B shuffled/,
    );
  });

  test.for(Object.entries(FAULTS))(
    '%s is found where it is, and only there',
    async ([, [kinds, faulty, sound]]) => {
      const { findings } = await reportOn(faulty);
      expect(findings).toMatchObject(kinds.map((kind) => ({ kind, location: { file, line: FIRST_LINE } })));
      expect((await reportOn(sound)).findings).toEqual([]);
    },
  );

  test('a run tells of its stages and tasks, and draws a bar on a terminal', async () => {
    const held = 'while (n > 1 && !Files.exists(Paths.get("go"))) Thread.sleep(20); return n;';
    cli.write(
      javaJob(
        'Job',
        `System.out.println(sc().parallelize(Arrays.asList(1, 2, 3), 3).map(n -> { ${held} }).count());`,
      ),
    );
    const onTerminal = [
      '-c',
      'import pty, sys; pty.spawn(sys.argv[1:])',
      process.execPath,
      cliFile,
      'run',
      'Job',
    ];
    const running = execa('python3', onTerminal, { cwd: root, env: { ...cli.env, TERM: 'xterm' } });
    await printed(running, '[========                ] 1 of 3 tasks  count at Job.java:5');
    expect((await cli.json(['runs']))[0].progress).toMatchObject({
      sparkJobs: [{ name: 'count at Job.java:5', stages: [{ tasks: 3, tasksDone: 1 }] }],
    });
    expect((await cli.json(['report'])).stages).toMatchObject([{ state: 'unfinished', tasksDone: 1 }]);
    cli.write({ go: '' });
    expect((await running).stdout).toContain('\r\x1b[K3\r\n');
    expect((await cli.json(['runs']))[0].progress).toBeUndefined();
  });

  test('a stream tells of its batches', async () => {
    cli.write(
      javaJob(
        'Job',
        'spark().readStream().format("rate-micro-batch").option("rowsPerBatch", 50).load().writeStream().queryName("ticks").format("noop").start().awaitTermination();',
      ),
    );
    await cli(['run', 'Job', '--detach']);
    await eventually(async () => (await cli.json(['runs']))[0].progress?.streams).toEqual([
      expect.objectContaining({
        name: 'ticks',
        batch: expect.toSatisfy((batch) => batch > 0),
        rowsPerSecond: expect.toSatisfy((rate) => rate > 0),
      }),
    ]);
    await cli(['stop', '--all']);
  });

  test('the last line and diff tell what an edit changed, past a build that failed', async () => {
    const run = (body) => (cli.write(javaJob('Differs', body)), cli.json(['run', 'Differs']));
    const printing = (word) => `System.out.println("same\\n${word}"); System.err.println(Math.random());`;
    const first = await run(printing('one'));
    expect(first.stderr).toMatch(/FINISHED in [\d.]+ s\n$/);
    expect(await cli(['diff'])).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('nothing to compare'),
    });
    const second = await run(printing('one'));
    expect(second.stderr).toMatch(new RegExp(`, same output as run ${first.id}\n$`));
    expect(await cli(['diff'])).toMatchObject({ exitCode: 0, stdout: '' });
    expect((await run('nonsense')).comparison).toBeUndefined();
    const third = await run(printing('twö'));
    expect(third.stderr).toMatch(new RegExp(`, output differs from run ${second.id}\n$`));
    const patch = `--- Differs (run ${second.id})\n+++ Differs (run ${third.id})\n@@ -1,2 +1,2 @@\n same\n-one\n+twö\n`;
    expect([(await cli(['diff'])).stdout, (await cli(['diff', third.id])).stdout]).toEqual([patch, patch]);
    expect((await cli(['diff', third.id, first.id])).stdout).toContain('-twö\n+one\n');
    expect((await cli(['diff', '9999'])).exitCode).toBe(2);
    expect(await cli(['report'])).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('has no report'),
    });
  });

  test('SQL runs once for its output and its rows, and leaves no secret', async () => {
    const sql = `select id, id, if(id = 0, null, 'a\\nb') t, unhex('6869') b, array(id) a, uuid() u, 'password=hunter2' = 'x' s from range(5)`;
    const run = await cli.json(['sql', sql, '--limit', '2']);
    const folder = join(cli.stateFolder(), 'runs', run.id);
    const [table] = JSON.parse(readFileSync(join(folder, 'tables.json'), 'utf8')).tables;
    expect(table.columns.map(({ type }) => type)).toEqual([
      'bigint',
      'bigint',
      'string',
      'binary',
      'array<bigint>',
      'string',
      'boolean',
    ]);
    expect(table).toMatchObject({
      isCut: true,
      rows: [['0', '0', null, '6869', '[0]', expect.anything(), 'false'], expect.arrayContaining(['a\nb'])],
    });
    expect(run.stdout).toContain(table.rows[1][5]);
    expect(run.stdout).toContain('only showing top 2 rows');
    expect((await cli.json(['report'])).queries[0]).toMatchObject({ name: 'Statement 1', rows: 3 });
    expect(
      readdirSync(folder).filter((name) => readFileSync(join(folder, name)).includes('hunter2')),
    ).toEqual([]);
  });

  test('Run jar gets the same report, which outlives the service', async () => {
    const report = await reportOn(ACTIONS, '--mode', 'jar', '--no-spare');
    expectCosts(report);
    await cli(['shutdown']);
    expect(await cli.json(['report', report.id])).toEqual(report);
  });
});
