import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Checks } from '../../../src/checks/rules/checks';
import { writeJar } from '../../support/jars';
import { scratchFolder } from '../../support/scratch';

const CLUSTER = { 'spark.master': 'spark://host:7077' };
const classOf = (java) => Buffer.from([0xca, 0xfe, 0xba, 0xbe, 0, 0, 0, 44 + java]);

/** Gives the verdicts of the rules that are not passed. */
async function check({
  conf = {},
  env = {},
  main = '',
  options = {},
  entries = {},
  bundled,
  otherScala,
  spark = [],
  validation = {},
}) {
  const root = scratchFolder(onTestFinished, {
    'Job.java': `class Job {\n  static void main() {\n${main}\n  }\n}`,
  });
  const [jar, library] = [join(root, 'job.jar'), join(root, 'library.jar')];
  await writeJar(
    jar,
    Object.fromEntries(
      Object.entries({ 'Job.class': classOf(11), ...entries }).filter(([, bytes]) => bytes !== undefined),
    ),
  );
  await writeJar(library, bundled ?? {});
  const libraries = otherScala ? [join(root, 'scopt_2.13-4.1.0.jar')] : [];
  if (otherScala) await writeJar(libraries[0], otherScala);
  const job = {
    program: { kind: 'class', mainClass: 'Job' },
    source: { file: join(root, 'Job.java'), line: 2 },
    options,
  };
  const checks = new Checks(root, { job, mode: 'jar', conf, env }, validation);
  await checks.beforeBuild();
  const module = { libraries: [library], spark: { scalaBinaryVersion: '2.12', classpath: spark } };
  await checks.afterBuild({ build: { jar, libraries }, module, java: 11 });
  const verdicts = checks.results
    .filter(({ verdict }) => verdict !== 'passed')
    .map(({ key, verdict }) => `${key} ${verdict}`);
  return { verdicts, stopsRun: checks.stopsRun, keys: checks.results.map(({ key }) => key) };
}

const sparkJar = (name) => `/m2/org/apache/spark/x/1/${name}.jar`;
const SIGNED = { 'META-INF/A.SF': '', 'META-INF/A.RSA': '' };
const SERVICE = 'META-INF/services/a.Service';

test.each([
  [{}, []],
  [
    { conf: { ...CLUSTER, 'spark.cores.max': '2', 'spark.executor.cores': '10' } },
    ['StandaloneCores failed'],
  ],
  [{ conf: { ...CLUSTER, 'spark.cores.max': '10', 'spark.executor.cores': '2' } }, []],
  [{ conf: { 'spark.cores.max': '1', 'spark.executor.cores': '2' } }, []],
  [
    { conf: { 'spark.master': 'yarn' }, env: { HADOOP_CONF_DIR: '/no/such', SPARK_HOME: '/' } },
    ['YarnSetup failed'],
  ],
  [{ conf: { 'spark.master': 'yarn' }, env: { HADOOP_CONF_DIR: '/' } }, ['YarnSetup failed']],
  [{ conf: { 'spark.master': 'yarn', 'spark.yarn.jars': 'hdfs:///j' }, env: { YARN_CONF_DIR: '/' } }, []],
  [
    { conf: { ...CLUSTER, 'spark.sql.streaming.checkpointLocation': 'file:/x' } },
    ['CheckpointFolder failed'],
  ],
  [
    { conf: CLUSTER, main: 'query.option("checkpointLocation", "/x").start();' },
    ['CheckpointFolder warning'],
  ],
  [{ conf: CLUSTER, main: 'query.option("checkpointLocation", "s3a://b/x").start();' }, []],
  [
    { conf: CLUSTER, main: 'if (a) { b(); }\nSparkSession.builder()\n.master("local[*]").getOrCreate();' },
    ['LocalMaster failed'],
  ],
  [{ conf: CLUSTER, main: 'if (isTest) builder.master("local");' }, ['LocalMaster warning']],
  [{ conf: CLUSTER, main: 'if (isTest) { conf.setMaster("local"); }' }, ['LocalMaster warning']],
  [{ conf: CLUSTER, main: '// builder.master("local");' }, []],
  [{ main: 'builder.master("local");' }, []],
  [{ options: { files: ['/no/such.txt'] } }, ['FilesExist failed']],
  [{ options: { files: ['s3a://b/k', '/no/*.txt'], archives: ['/etc#alias'] } }, []],
  [
    { spark: [sparkJar('spark-core_2.12-3.5.6'), sparkJar('spark-avro_2.13-3.5.6')] },
    ['ScalaVersions failed'],
  ],
  [{ otherScala: { 'scopt/Parser.class': '' } }, ['ScalaVersions warning']],
  [{ otherScala: { 'scopt/Parser.class': '' }, main: 'import scopt._' }, ['ScalaVersions failed']],
  [
    { spark: [sparkJar('spark-core_2.12-3.5.6'), sparkJar('spark-sql_2.12-3.4.1')] },
    ['SparkVersions failed'],
  ],
  [
    { spark: [sparkJar('spark-core_2.12-3.5.6'), sparkJar('spark-sql_2.12-3.5.1')] },
    ['SparkVersions warning'],
  ],
  [{ entries: { 'Job.class': classOf(17) } }, ['JavaVersion failed']],
  [{ entries: { 'Job.class': undefined } }, ['MainClass failed']],
  [{ entries: { 'org/apache/spark/SparkContext.class': '' } }, ['SparkBundled warning']],
  [{ entries: SIGNED }, ['SignatureFiles failed']],
  [{ entries: { ...SIGNED, 'META-INF/MANIFEST.MF': 'Name: Job.class\nSHA-256-Digest: x\n' } }, []],
  [
    { bundled: { [SERVICE]: 'a.One' }, entries: { [SERVICE]: 'b.Two', 'a/One.class': '' } },
    ['ShadedResources warning'],
  ],
  [
    { bundled: { [SERVICE]: '# note\na.One' }, entries: { [SERVICE]: 'b.Two\na.One', 'a/One.class': '' } },
    [],
  ],
  [
    { bundled: { 'reference.conf': 'a = 1' }, entries: { 'reference.conf': 'b = 2' } },
    ['ShadedResources warning'],
  ],
])('%j gives %j', async (given, expected) => {
  const { verdicts, stopsRun } = await check(given);
  expect({ verdicts, stopsRun }).toEqual({
    verdicts: expected,
    stopsRun: expected.some((verdict) => verdict.endsWith('failed')),
  });
});

test('only the mode "develop" lets a failure through, and an ignored rule is not reported', async () => {
  const stops = async (validation) => (await check({ entries: SIGNED, validation })).stopsRun;
  expect([
    await stops({ mode: 'develop' }),
    await stops({ mode: 'Develop!' }),
    await stops({ ignore: ['SignatureFiles'] }),
  ]).toEqual([false, true, false]);
  expect((await check({ validation: { ignore: ['SignatureFiles'] } })).keys).not.toContain('SignatureFiles');
});

test("a project's own rules compare sizes, patterns and presence", async () => {
  const rules = [
    { key: 'Small', setting: 'spark.executor.memory', atMost: '4g' },
    {
      key: 'Queue',
      setting: 'spark.yarn.queue',
      isSet: true,
      matches: 'etl|adhoc',
      when: { setting: 'spark.master', matches: 'spark:.*' },
    },
    { key: 'Few', setting: 'spark.sql.shuffle.partitions', atLeast: '8', severity: 'warning' },
  ];
  const verdictsFor = async (conf) => (await check({ conf, validation: { rules } })).verdicts;
  expect(
    await verdictsFor({ 'spark.executor.memory': '4096', 'spark.sql.shuffle.partitions': '10' }),
  ).toEqual([]);
  expect(
    await verdictsFor({ ...CLUSTER, 'spark.executor.memory': '5000m', 'spark.sql.shuffle.partitions': '2' }),
  ).toEqual(['Small failed', 'Queue failed', 'Few warning']);
  expect(await verdictsFor({ ...CLUSTER, 'spark.yarn.queue': 'etl2' })).toEqual(['Queue failed']);
});
