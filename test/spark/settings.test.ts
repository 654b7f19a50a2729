import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { sparkDistribution } from '../../scripts/installs';
import { currentEnvironment } from '../../src/common/environment';
import { KnownSettings } from '../../src/project/settings/known-settings';
import { checkSetting } from '../../src/project/settings/check-setting';
import { loadKnownSettings } from '../../src/project/settings/load';
import { readSparkHome } from '../../src/runner/local/spark-home';
import { failureOf } from '../support/failure';
import { scratchFolder, writeFiles } from '../support/scratch';
import { SPARKS } from '../support/spark-projects';
import { sparksFor } from '../support/spark-versions';
import { QUICK_START } from '../support/quick-jvm';

/** Answers each line "key<tab>value" with whether Spark's own reader of that setting takes the value. */
const ORACLE = `public class Oracle {
  public static void main(String[] args) throws Exception {
    for (String name : args) Class.forName("org.apache.spark." + name + "$");
    for (String line : java.nio.file.Files.readAllLines(java.nio.file.Path.of("questions"))) {
      String[] pair = line.split("\\t", -1);
      var entry = org.apache.spark.internal.config.ConfigEntry.findEntry(pair[0]);
      try {
        if (entry != null) entry.valueConverter().apply(pair[1]);
        System.out.println(entry == null ? "unknown" : "taken");
      } catch (Exception e) { System.out.println("refused"); }
    }
  }
}`;
const DECLARERS = [
  'internal.config.package',
  'internal.config.Network',
  'sql.internal.SQLConf',
  'deploy.k8s.Config',
];
const VALUES = [
  '',
  ...'0|1|-1|+7| 8 |08|1.5|.5|1e3|1f|NaN|3000000000|1,2|TRUE|yes|2g|2GB|-1b|1.5g|2 g|5s|5MIN|-1ms|5sec|Snappy|legacy|١٢'.split(
    '|',
  ),
];

const folder = scratchFolder(afterAll, { 'Oracle.java': ORACLE });
const sparkOf = (version) => readSparkHome(sparkDistribution(version));
const catalogs = {};

function load(spark, progress = () => undefined) {
  const operation = { caller: { env: currentEnvironment() }, signal: new AbortController().signal, progress };
  return loadKnownSettings(spark, { sharedCache: folder }, operation);
}

beforeAll(async () => {
  for (const { version } of SPARKS) catalogs[version] = await load(sparkOf(version));
});

test('each Spark gives its own keys and defaults', () => {
  const inBoth = (key) => SPARKS.map(({ version }) => catalogs[version].setting(key)?.default);
  expect(inBoth('spark.sql.ansi.enabled')).toEqual(['false', 'true']);
  expect(inBoth('spark.api.mode')).toEqual([undefined, 'classic']);
});

test('jars that are no Spark are refused with a reason', async () => {
  const spark = sparkOf('4.0.1');
  const classpath = spark.classpath.filter((jar) => jar.includes('spark-launcher'));
  expect((await failureOf(load({ ...spark, classpath }))).message).toMatch(
    /4\.0\.1 could not be read.*config\.package/,
  );
});

describe.each(sparksFor(SPARKS[1]))('Spark $version', ({ version }) => {
  const judged = (key, value?) =>
    checkSetting(catalogs[version], key, value).flatMap(({ kind, replacements }) => [kind, ...replacements]);

  test('is asked only once', async () => {
    const activities = [];
    expect((await load(sparkOf(version), (activity) => activities.push(activity))).data).toEqual(
      catalogs[version].data,
    );
    expect(activities).toEqual([]);
  });

  test('tells of the settings of all its modules', () => {
    expect(catalogs[version].setting('spark.sql.shuffle.partitions')).toMatchObject({
      default: '200',
      since: '1.1.0',
      type: { kind: 'int' },
      doc: expect.stringContaining('number of partitions to use when shuffling'),
    });
    expect(catalogs[version].setting('spark.sql.warehouse.dir')).toMatchObject({
      isStatic: true,
      default: '<working directory>/spark-warehouse',
    });
    const kinds = {
      'spark.yarn.am.memory': 'size',
      'spark.kubernetes.container.image.pullPolicy': 'choice',
      'spark.sql.hive.convertMetastoreParquet': 'boolean',
      'spark.streaming.blockInterval': 'time',
      'spark.memory.fraction': 'double',
    };
    for (const [key, kind] of Object.entries(kinds))
      expect(catalogs[version].setting(key).type.kind).toBe(kind);
    expect(catalogs[version].currentKeys).toEqual(expect.arrayContaining(['spark.app.name', 'spark.master']));
  });

  test('names what is misspelt, renamed and removed', () => {
    expect(judged('spark.sql.shuffle.partition')).toEqual(['misspelt', 'spark.sql.shuffle.partitions']);
    expect(judged('spark.mastr')).toEqual(['misspelt', 'spark.master']);
    expect(judged('spark.yarn.executor.memoryOverhead')).toEqual([
      'deprecated',
      'spark.executor.memoryOverhead',
    ]);
    expect(judged('spark.sql.execution.arrow.enabled')).toEqual([
      'deprecated',
      'spark.sql.execution.arrow.pyspark.enabled',
    ]);
    expect(judged('spark.sql.fromJsonForceNullableSchema', 'false')).toEqual(['removed']);
  });

  test("leaves alone the keys that it does not declare, and other people's", () => {
    const keys = `spark.app.name spark.master spark.local.dir spark.shuffle.io.maxRetries spark.rpc.io.serverThreads
      spark.ssl.ui.port spark.ssl.enabled spark.hadoop.fs.s3a.access.key spark.executorEnv.PATH spark.sql.catalog.ice
      spark.sql.catalog.spark_catalog.type spark.executor.resource.gpu.amount spark.kubernetes.driver.label.app
      spark.databricks.delta.optimizeWrite.enabled spark.rapids.sql.enabled spark.cassandra.connection.host
      spark.sql.streaming.stateStore.rocksdb.compactOnCommit spark.sql.iceberg.vectorization.enabled fs.defaultFS`;
    expect(keys.split(/\s+/).flatMap((key) => judged(key, 'x'))).toEqual([]);
  });

  test('would take none of its own keys for a slip, if it did not know it', () => {
    const { data } = catalogs[version];
    const alarms = data.settings.flatMap(({ key }) => {
      // Only a key of about that length can be taken for it, which keeps this quick.
      const settings = data.settings.filter(
        (other) => other.key !== key && Math.abs(other.key.length - key.length) < 4,
      );
      const without = new KnownSettings(version, { ...data, settings, mentioned: [] });
      return checkSetting(without, key).filter(({ kind }) => kind === 'misspelt');
    });
    expect(alarms.map(({ message }) => message)).toEqual([]);
  });

  test('refuses every value that is marked, and takes its own defaults', async () => {
    const { settings } = catalogs[version].data;
    const isMarked = (key, value) => judged(key, value).includes('bad-value');
    const literal = settings.filter((setting) => setting.default?.startsWith('<') === false);
    expect(literal.filter((setting) => isMarked(setting.key, setting.default))).toEqual([]);

    const marked = settings.flatMap(({ key }) =>
      VALUES.filter((value) => isMarked(key, value)).map((value) => `${key}\t${value}`),
    );
    writeFiles(folder, { questions: marked.join('\n') });
    const classpath = sparkOf(version).classpath.join(delimiter);
    const args = [QUICK_START, '-cp', classpath, join(folder, 'Oracle.java'), ...DECLARERS];
    const answers = (
      await execa('java', args, { cwd: folder, env: { SPARK_LOCAL_HOSTNAME: 'localhost' } })
    ).stdout.split('\n');
    expect(marked.filter((_, index) => answers[index] === 'taken')).toEqual([]);
    expect(answers.filter((answer) => answer === 'refused').length).toBeGreaterThan(10_000);
  });
});
