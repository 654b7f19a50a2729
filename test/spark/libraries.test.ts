import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { cliFor } from '../support/cli';
import { dependency, scalaPom } from '../support/maven';
import { repositoryRoot, scratchFolder } from '../support/scratch';
import { catalogAt } from '../support/service';
import { javaJob, replaceIn, SPARKS, sparkSql } from '../support/spark-projects';
import { filesIn, realSparkSubmit } from '../support/spark-submit';

// One test for each way in which a library can outlive a run. test/matrix has more libraries.
const spark = SPARKS[0];
const files = {
  ...filesIn(join(repositoryRoot, 'test/fixtures/library-users'), 'src/main/'),
  'pom.xml': scalaPom('2.12.18', {
    dependencies: [
      sparkSql(spark),
      dependency(`org.apache.spark:spark-hive_2.12:${spark.version}`, 'provided'),
      dependency('com.h2database:h2:2.2.224', 'provided'),
      dependency('io.delta:delta-spark_2.12:3.3.2'),
    ].join('\n'),
  }),
};
const cli = cliFor(join(scratchFolder(afterAll), 'libraries'), afterAll);
cli.write(files);

/** Gives a function that runs a job, and fails if that takes another JVM or context than its first run did. */
function inOneSession() {
  let first;
  return async (job, ...args) => {
    const { stdout, stderr, exitCode } = await cli(['run', `jobs.${job}`, '--', ...args]);
    expect(exitCode, stderr).toBe(0);
    const [{ sessionId }] = await cli.json(['runs']);
    if (first) expect(stderr).not.toMatch(/JVM (is|was) replaced|new SparkContext|loaded again/);
    first ??= sessionId;
    expect(sessionId, stderr).toBe(first);
    return { stdout, stderr };
  };
}

function edit(file, before, after) {
  replaceIn(join(cli.root, 'src/main', file), before, after);
}

test('json4s sees the edited default value of a case class', async () => {
  const run = inOneSession();
  expect((await run('JsonDefault')).stdout).toBe('Quota(ops,100)\n');
  edit('scala/jobs/JsonDefault.scala', '100', '999');
  expect((await run('JsonDefault')).stdout).toBe('Quota(ops,999)\n');
});

test('what a run registers, and its pools and timers, end with it', async () => {
  const [real] = await realSparkSubmit({ files, spark: spark.version, libraries: [], installed: ['h2'] }, [
    { mainClass: 'jobs.Registers' },
  ]);
  expect(real.stdout).toContain('function false\ntype false\ndialect NoopDialect$\nmetrics 0\nhadoop null\n');
  expect(real.stdout).toContain("Spark's hook ran\nHadoop's hook ran\n");
  const run = inOneSession();
  expect((await run('Registers')).stdout).toBe(real.stdout);
  expect((await run('Registers')).stdout).toBe(real.stdout);
});

test("a run's logging set-up ends with it", async () => {
  const run = inOneSession();
  for (const setUp of [['to-stdout'], ['to-stdout', 'and shut down']]) {
    expect((await run('Logs', ...setUp)).stdout).toBe('log4j: one\ndone\njul: two\n');
    const { stdout, stderr } = await run('Logs');
    expect(stdout).toBe('done\n');
    expect(stderr).toMatch(/ERROR jobs: one\n.*\n.*: two/);
  }
});

test('Delta stays loaded, and sees a table that was made again by another program', async () => {
  const run = inOneSession();
  const loaderOf = ({ stderr }) => /Delta's loader: (\d+)/.exec(stderr)[1];
  const first = await run('DeltaAppend', '4');
  expect(first.stdout).toBe('rows 4\n');
  expect((await run('DeltaAppend', '1')).stdout).toBe('rows 5\n');
  rmSync(join(cli.root, 'numbers'), { recursive: true });
  const last = await run('DeltaAppend', '2');
  expect(last.stdout).toBe('rows 2\n');
  expect(loaderOf(last)).toBe(loaderOf(first));

  expect((await cli.json(['report'])).outputs).toMatchObject([
    { format: 'delta', place: join(cli.root, 'numbers'), rows: 2 },
  ]);
  expect((await cli.json(['diff', '--data'])).outputs).toMatchObject([
    { diff: { counts: { before: 5, after: 2 }, added: [], removed: [[0], [2], [3]] } },
  ]);
});

test('Delta without its extension gets the remedy', async () => {
  cli.write(javaJob('PlainDelta', 'spark().range(1).write().format("delta").save("plain");'));
  const { failure } = await cli.json(['run', 'PlainDelta']);
  expect(failure.remedy).toMatch(/^Set spark.sql.extensions to .*\nSee "Delta without its extension"/);
});

test('Hive stays warm, frees its metastore after each run, and calls an edited UDF', async () => {
  const run = inOneSession();
  const metastore = join(cli.root, 'metastore_db');
  expect((await run('HiveVisits')).stdout).toBe('exists false\nvisit 1\n');
  expect([existsSync(metastore), existsSync(join(metastore, 'db.lck'))]).toEqual([true, false]);
  edit('java/jobs/HiveVisits.java', '"visit "', '"call "');
  expect((await run('HiveVisits')).stdout).toBe('exists true\ncall 1\n');
  const owner = { session: (await cli.json(['runs']))[0].sessionId };
  expect(await catalogAt(cli, owner, 'database', 'spark_catalog', 'default')).toEqual(['table visits']);
  expect((await cli.json(['diff', '--data'])).outputs).toMatchObject([{ diff: { counts: { after: 1 } } }]);
  expect(existsSync(join(metastore, 'db.lck'))).toBe(false);
  for (const folder of [metastore, join(cli.root, 'spark-warehouse')]) rmSync(folder, { recursive: true });
  expect((await run('HiveVisits')).stdout).toBe('exists false\ncall 1\n');
});

test('a cache that the runner has no list of forgets the last run', async () => {
  const run = inOneSession();
  expect((await run('Remembered', 'by-name')).stdout).toBe('own class true\n');
  expect((await run('Remembered', 'by-name')).stdout).toBe('own class true\n');
});

test('a field that cannot be made to forget costs the JVM, and the next run is told why', async () => {
  const run = () => cli(['run', 'jobs.Remembered', '--', 'in-a-field']);
  expect((await run()).stdout).toBe('handler null\n');
  const { stdout, stderr } = await run();
  expect(stdout).toBe('handler null\n');
  expect(stderr).toContain('replaced, because java.rmi.server.RMISocketFactory.handler holds on to classes');
});
