import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { cliFor } from '../support/cli';
import { dataSuite } from '../support/data-suite';
import { aggregator, dependency, pom } from '../support/maven';
import { scratchFolder } from '../support/scratch';
import { callService, catalogAt } from '../support/service';
import { javaJob, javaPom, SPARKS, sparkSql } from '../support/spark-projects';
import { EVERY_MINOR } from '../support/spark-releases';

describe.each([SPARKS[0], EVERY_MINOR.at(-1)])('the data of runs on Spark $version', dataSuite);

const projectOf = (files) => cliFor(scratchFolder(onTestFinished, files), onTestFinished);

test('Spark 3.4 has columns and comparisons, and says that it has no preview of a line', async () => {
  const job = (rows) => javaJob('Old', `spark().range(${rows}).write().mode("overwrite").json("out");`);
  const cli = projectOf({ 'pom.xml': javaPom([sparkSql({ version: '3.4.4', scala: '2.12' })]) });
  for (const rows of [2, 3]) {
    cli.write(job(rows));
    await cli(['run']);
  }
  const line = 'src/main/java/jobs/Old.java:5';
  expect((await cli.json(['schema', line])).columns).toMatchObject([{ name: 'id', type: 'bigint' }]);
  expect((await cli(['preview', line])).stderr).toContain('needs Spark 3.5 or later');
  expect((await cli.json(['diff', '--data'])).outputs).toMatchObject([{ diff: { added: [[2]] } }]);
});

test('an Iceberg table is compared, although each run drops it, and its catalog is listed', async () => {
  const job = (rows) =>
    javaJob(
      'Lake',
      `SparkSession spark = SparkSession.builder().config("spark.sql.catalog.lake", "org.apache.iceberg.spark.SparkCatalog")
        .config("spark.sql.catalog.lake.type", "hadoop").config("spark.sql.catalog.lake.warehouse", "lake").getOrCreate();
    spark.sql("drop table if exists lake.db.numbers purge");
    spark.range(${rows}).writeTo("lake.db.numbers").create();
    spark.table("lake.db.numbers").collectAsList();`,
    );
  const iceberg = dependency('org.apache.iceberg:iceberg-spark-runtime-4.0_2.13:1.10.0');
  const cli = projectOf({ 'pom.xml': javaPom([sparkSql(SPARKS[1]), iceberg]) });
  let run;
  for (const rows of [3, 2]) {
    cli.write(job(rows));
    run = await cli.json(['run']);
  }
  const table = { format: 'iceberg', place: join(cli.root, 'lake/db/numbers'), rows: 2 };
  const { inputs, outputs } = await cli.json(['report']);
  expect([inputs, outputs]).toMatchObject([[table], [table]]);
  expect((await cli.json(['preview', 'src/main/java/jobs/Lake.java:9'])).rows).toEqual([[0], [1]]);
  const owner = { session: run.sessionId };
  expect(await catalogAt(cli, owner, 'catalog', 'lake')).toEqual(['database db']);
  expect(await catalogAt(cli, owner, 'database', 'lake', 'db')).toEqual(['table numbers']);
  const subject = { kind: 'place', run: run.id, index: inputs[0].index };
  expect((await callService(cli, 'preview', { subject, limit: 9 })).rows).toHaveLength(2);
  for (const before of [async () => undefined, () => cli(['shutdown'])]) {
    await before();
    expect((await cli.json(['diff', '--data'])).outputs).toMatchObject([
      { diff: { removed: [[2]], added: [] } },
    ]);
  }
});

test("a sibling module's Datasets are noted, under Run jar too, and an RDD's text is compared", async () => {
  const main = (word) =>
    `public class Main { public static void main(String[] args) {
      Helper.named(org.apache.spark.sql.SparkSession.builder().getOrCreate()).javaRDD().map(row -> "${word}").saveAsTextFile(args[0]); } }`;
  const cli = projectOf({
    'pom.xml': aggregator('core', 'app'),
    'core/pom.xml': pom({ name: 'core', dependencies: sparkSql(SPARKS[0]) }),
    'core/src/main/java/Helper.java': `import org.apache.spark.sql.*;
      public class Helper { public static Dataset<Row> named(SparkSession spark) { return spark.range(1).toDF("named"); } }`,
    'app/pom.xml': pom({ dependencies: sparkSql(SPARKS[0]) + dependency('test:core:1') }),
  });
  const line = 'core/src/main/java/Helper.java:2';
  for (const [word, ...flags] of [
    ['warm'],
    ['spare', '--mode', 'jar'],
    ['alone', '--mode', 'jar', '--no-spare'],
  ]) {
    cli.write({ 'app/src/main/java/Main.java': main(word) });
    rmSync(join(cli.root, 'out'), { recursive: true, force: true });
    const { id, stderr } = await cli.json(['run', 'Main', ...flags, '--', 'out']);
    expect((await cli.json(['schema', line, '--run', id])).columns, stderr).toMatchObject([
      { name: 'named' },
    ]);
  }
  expect((await cli(['preview', line])).stderr).toContain('has ended');
  expect((await cli.json(['diff', '--data'])).outputs).toMatchObject([
    { format: 'text', diff: { removed: [['spare']], added: [['alone']] } },
  ]);
});
