import { readdirSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { execa } from 'execa';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { sparkDistribution } from '../../scripts/installs';
import { readEntries } from '../../src/common/jar';
import { cliFor } from '../support/cli';
import { writeJar } from '../support/jars';
import { repositoryRoot, scratchFolder } from '../support/scratch';
import { javaJob, javaPom, SPARKS, sparkSql } from '../support/spark-projects';
import { EVERY_MINOR, jarsToRead } from '../support/spark-releases';
import { VISITS } from '../support/visits-job';
import { QUICK_START } from '../support/quick-jvm';

// Each version of Scala compiles private members and anonymous classes in its own way.
const RELEASES = [...EVERY_MINOR, { version: '2.4.4', scala: '2.12' }, { version: '3.5.0', scala: '2.13' }];

/**
 * Writes a jar with the classes of Spark in which a member has another name, as in a later release.
 * `renames` maps the name of a jar, up to its version, to a member that no other jar uses.
 */
async function writeRenamed(file, jars, renames) {
  const changed = {};
  for (const [artifact, member] of Object.entries(renames)) {
    const jar = jars.find((path) => basename(path).startsWith(`${artifact}_`));
    for (const [name, bytes] of await readEntries(jar, (entry) => entry.endsWith('.class'))) {
      if (!bytes.includes(member)) continue;
      // A name of the same length leaves the constant pool valid.
      changed[name] = Buffer.from(
        bytes.toString('latin1').replaceAll(member, `${member.slice(0, -1)}X`),
        'latin1',
      );
    }
  }
  await writeJar(file, changed);
  return file;
}

describe('the declarations of what is used of Spark', () => {
  const check = (classpaths) =>
    execa(
      'java',
      [
        ...[QUICK_START, '-cp', join(repositoryRoot, 'dist/sparkloop-runner.jar')],
        'dev.sparkloop.common.reflect.FeatureCheck',
      ],
      { input: classpaths.map((jars) => jars.join(delimiter)).join('\n'), reject: false },
    );

  test('all resolve on every minor version from 2.4 to 4.3', async () => {
    const { stdout, stderr, exitCode } = await check(await jarsToRead(RELEASES));
    expect(stdout.split('\n'), stderr).toEqual(
      RELEASES.map(({ version }) =>
        expect.stringMatching(`^Spark ${version}: [3-9]\\d\\d found, 0 missing$`),
      ),
    );
    expect(exitCode).toBe(0);
  });

  test('a member that Spark has renamed is reported with its feature', async () => {
    const jars = (await jarsToRead(RELEASES))[RELEASES.findIndex(({ version }) => version === '4.3.0')];
    const file = join(scratchFolder(onTestFinished), 'renamed.jar');
    const { stdout, exitCode } = await check([
      [await writeRenamed(file, jars, { 'spark-core': 'nextRddId' }), ...jars],
    ]);
    expect(stdout).toContain(
      'Spark 4.3.0 has no SparkContext.nextRddId: AtomicInteger (Reuse of the SparkContext)',
    );
    expect(exitCode).toBe(1);
  });
});

describe('on a Spark that lacks something', () => {
  const spark = SPARKS[1];
  const root = scratchFolder(afterAll, {
    'pom.xml': javaPom([sparkSql(spark)]),
    ...VISITS,
    ...javaJob(
      'Jvm',
      'System.out.print(java.lang.management.ManagementFactory.getRuntimeMXBean().getName());',
    ),
  });
  const cli = cliFor(root, afterAll);

  async function runnerOn(renames) {
    const folder = join(sparkDistribution(spark.version), 'jars');
    const jars = readdirSync(folder).map((name) => join(folder, name));
    const renamed = await writeRenamed(join(root, `${Object.values(renames).join('-')}.jar`), jars, renames);
    return (job, ...args) =>
      cli.json(['run', job, '--conf', `spark.driver.extraClassPath=${renamed}`, '--', ...args]);
  }

  test('each feature says in every run that it is off, and the run takes the safe way', async () => {
    const run = await runnerOn({
      'spark-core': 'nextRddId',
      'spark-catalyst': 'doCompile',
      'spark-sql': 'getStateValueSchema',
    });
    const first = await run('Visits', 'city', 'page');
    expect(first.state, first.stderr).toBe('FINISHED');
    expect(first.stdout).toBe('[Oslo,home,2]\n');

    const second = await run('Visits', 'page', 'city');
    expect(second).toMatchObject({ state: 'FAILED', stdout: '', sessionId: first.sessionId });
    expect(second.failure.message).toMatch(/cannot be compared with the state in .*getStateValueSchema/);
    expect(second.appId).not.toBe(first.appId);
    for (const { stderr } of [first, second]) {
      const lack = `is off, because Spark ${spark.version} has no`;
      expect(stderr).toContain(`Reuse of the SparkContext ${lack} SparkContext.nextRddId`);
      expect(stderr).toContain(`Reuse of generated code ${lack} CodeGenerator.doCompile`);
      expect(stderr).toContain(
        `Comparing a query with its checkpoint ${lack} StreamingAggregationStateManager.`,
      );
    }
  });

  test('a JVM that could not be cleaned serves one run', async () => {
    const run = await runnerOn({ 'spark-core': 'clearLocalRootDirs' });
    const runs = [await run('Jvm'), await run('Jvm')];
    for (const { state, stdout, stderr } of runs) {
      expect(state, stderr).toBe('FINISHED');
      expect(stdout).toMatch(/^\d+@/);
      expect(stderr).toMatch(
        /Reuse of the JVM is off, because .* Utils.clearLocalRootDirs\(\)\. Each run gets a new/,
      );
    }
    expect(runs[1].stdout).not.toBe(runs[0].stdout);
  });
});
