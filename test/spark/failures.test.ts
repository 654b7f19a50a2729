import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { sparkDistribution } from '../../scripts/installs';
import { cliFor, printed } from '../support/cli';
import { writeJar } from '../support/jars';
import { repositoryRoot, scratchFolder } from '../support/scratch';
import { javaPom, SPARKS, sparkSql } from '../support/spark-projects';
import { sparksFor } from '../support/spark-versions';

const fixture = (name) => readFileSync(join(repositoryRoot, 'test/fixtures/failures', name), 'utf8');
const lineOf = (name, text) => fixture(name).split(text)[0].split('\n').length;

/** Every file with the time of its last change. */
function snapshot(folder) {
  return readdirSync(folder, { recursive: true }).map((path) => [path, statSync(join(folder, path)).mtimeMs]);
}

function emptyClass(name, { version = 52, parent = 'java/lang/Object' }) {
  const shorts = (...values) => values.flatMap((value) => [value >> 8, value & 0xff]);
  const text = (value) => [1, ...shorts(value.length), ...Buffer.from(value)];
  const pool = [...text(name), 7, ...shorts(1), ...text(parent), 7, ...shorts(3)];
  const bytes = [...shorts(0xcafe, 0xbabe, 0, version, 5), ...pool, ...shorts(0x21, 2, 4, 0, 0, 0, 0)];
  return { [`${name}.class`]: Buffer.from(bytes) };
}

// Checkpoints and explanations share one warm session for each Spark.
describe.each(sparksFor(SPARKS[1]))('on Spark $version', (spark) => {
  const isSpark4 = spark.version.startsWith('4');
  const root = scratchFolder(afterAll, {
    'pom.xml': javaPom([sparkSql(spark)]),
    'src/main/java/jobs/Streams.java': fixture('Streams.java'),
    'src/main/java/jobs/Fails.java': fixture('Fails.java'),
    ...(isSpark4 && { 'src/main/java/jobs/Variables.java': fixture('Variables.java') }),
    // As if from a later release of a library that Spark has too.
    'src/main/java/org/apache/commons/lang3/CharSet.java':
      'package org.apache.commons.lang3; public class CharSet { public static void newer() {} }',
    'other/0.csv': 'Rome,jam,2,20\n',
  });
  const cli = cliFor(root, afterAll);
  const streams = (...queries) => cli.json(['run', 'Streams', '--', ...queries]);
  const sums = join(root, 'check points/sums');

  async function writeCheckpoint(query = 'sums@check points/sums') {
    const run = await streams(query);
    expect(run.state, run.stderr).toBe('FINISHED');
    return run;
  }

  function forgetQueries() {
    rmSync(join(cli.stateFolder(), 'queries'), { recursive: true });
  }

  beforeEach(() => {
    for (const folder of ['in', 'check points', 'crashed'])
      rmSync(join(root, folder), { recursive: true, force: true });
    cli.write({ 'in/0.csv': 'Oslo,tea,1,10\n' });
  });

  describe('checkpoints', () => {
    test('one is shown as Spark wrote it', async () => {
      expect((await writeCheckpoint()).checkpoints).toEqual([sums]);
      const { id } = JSON.parse(readFileSync(join(sums, 'metadata'), 'utf8'));
      const long = { name: 'sum', type: 'long' };
      const key = ['city', 'item'].map((name) => ({ name, type: 'string' }));
      expect(await cli.json(['checkpoint', sums])).toMatchObject({
        queryId: id,
        lastOffsets: { batch: 0 },
        lastCommit: { batch: 0 },
        unfinishedBatch: null,
        sources: [{ kind: 'files', offset: '{"logOffset":0}', lastFile: `file://${root}/in/0.csv` }],
        operators: [{ id: 0, kind: 'aggregation', version: 1, stores: [{ key, value: [long, long] }] }],
        settings: { 'spark.sql.shuffle.partitions': '1' },
        unreadable: [],
      });
      expect((await cli(['checkpoint', 'check points/sums'])).stdout).toMatch(
        /Last commit +batch 0\n[^]*State 0 +aggregation\n +Key +city: string, item: string\n/,
      );
    });

    test('swapped grouping columns fail the run before anything is written', async () => {
      await writeCheckpoint();
      cli.write({ 'in/1.csv': 'Oslo,tea,2,20\n' });
      const before = snapshot(sums);
      const run = await streams('swappedKeys@check points/sums');
      expect(run).toMatchObject({ state: 'FAILED', exitCode: 1, checkpoints: [sums] });
      expect(run.failure).toEqual({
        message: `The query does not fit its checkpoint ${sums}\n- The key of state 0 (aggregation) changed order, from (city: string, item: string) to (item: string, city: string). Spark reads state by position.`,
        remedy: expect.stringMatching(/Reset Checkpoint.*"CheckpointCompatible".*\nSee "Checkpoint errors"/),
        location: {
          file: join(root, 'src/main/java/jobs/Streams.java'),
          line: lineOf('Streams.java', 'writer.start()'),
        },
      });
      expect(snapshot(sums)).toEqual(before);
    });

    test('each change that Spark cannot go on from is named', async () => {
      await writeCheckpoint();
      const refusals = {
        swappedSums:
          /aggregates .* changed order, from \(sum\(n\), sum\(price\)\) to \(sum\(price\), sum\(n\)\)/,
        counted: /value .* changed from \(sum: long, sum: long\) to \(sum: long, count: long\)/,
        otherKey: /key .* changed from \(city: string, item: string\) to \(city: string, n: integer\)/,
        deduplicated:
          /added. The checkpoint has aggregation, and the query has deduplication, then aggregation/,
        stateless: /removed. The checkpoint has aggregation, and the query has none/,
        twoSources: /number of sources was 1, and is now 2/,
        otherFolder: /Source 0 was the files in \S+\/in, and is now those in \S+\/other/,
        rate: /Source 0 was files, and is now a rate/,
      };
      const before = snapshot(sums);
      const { stdout } = await streams(...Object.keys(refusals).map((name) => `${name}@${sums}@caught`));
      expect(stdout.trim().split('\n')).toEqual(
        Object.values(refusals).map((text) => expect.stringMatching(text)),
      );
      expect(snapshot(sums)).toEqual(before);
    });

    test('a stateless change passes, and a new name warns once', async () => {
      await writeCheckpoint();
      cli.write({ 'in/1.csv': 'Oslo,tea,2,20\n' });
      const filtered = await streams(`filtered@${sums}`);
      expect(filtered.state, filtered.stderr).toBe('FINISHED');
      expect(filtered.stderr).not.toContain('CheckpointCompatible');
      cli.write({ 'in/2.csv': 'Oslo,tea,3,30\n' });
      const renamed = await streams(`renamed@${sums}`, `renamed@${sums}`);
      expect(renamed.state, renamed.stderr).toBe('FINISHED');
      expect(renamed.stderr.match(/PASSED.*warning:\n.*to \(größe😀: string, item: string\)/g)).toHaveLength(
        1,
      );
    });

    test('every kind of state fits the query that wrote it, going by the checkpoint alone', async () => {
      const kinds = {
        renamed: ['aggregation'],
        join: ['stream-stream join', 'deduplication'],
        custom: ['mapGroupsWithState'],
        clock: ['aggregation'],
        session: ['aggregation'],
        limit: ['limit'],
      };
      const queries = Object.keys(kinds).map((name) => `${name}@kinds/${name}`);
      const first = await streams(...queries);
      expect(first.state, first.stderr).toBe('FINISHED');
      for (const [name, expected] of Object.entries(kinds)) {
        const { operators } = await cli.json(['checkpoint', `kinds/${name}`]);
        expect(operators.map(({ kind }) => kind)).toEqual(expected);
      }

      forgetQueries();
      const again = await streams(...queries);
      expect(again.state, again.stderr).toBe('FINISHED');
      expect(again.stderr).not.toContain('CheckpointCompatible');
      const { stdout } = await streams('joinSwapped@kinds/join@caught', 'customText@kinds/custom@caught');
      expect(stdout).toMatch(/left value of state 0 \(stream-stream join\) changed order/);
      expect(stdout).toMatch(
        /from \(groupState: struct<value: long>\) to \(groupState: struct<value: string>\)/,
      );
    });

    test('a batch that failed is shown as unfinished, and binds no state', async () => {
      const { failure } = await streams('crashes@crashed');
      expect(failure.message).toBe('java.lang.NumberFormatException: For input string: "x"');
      expect(failure.location.line).toBe(lineOf('Streams.java', 'Integer.parseInt'));
      expect(await cli.json(['checkpoint', 'crashed'])).toMatchObject({
        unfinishedBatch: 0,
        lastCommit: null,
      });
      expect((await streams('sums@crashed')).state).toBe('FINISHED');
    });

    test('a reset waits for the run to end, frees the query, and can be undone', async () => {
      await writeCheckpoint('sums@crashed');
      const running = cli(['run', 'Streams', '--', 'endless@crashed']);
      await printed(running, 'streaming');
      const refused = await cli(['checkpoint', 'crashed', '--reset', '--yes']);
      expect(refused).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(/in use by run \d+/) });
      await cli(['stop', '--all']);
      await running;

      const before = snapshot(join(root, 'crashed'));
      const reset = (input) => cli(['checkpoint', 'crashed', '--reset'], { input });
      expect(await reset('')).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('Add --yes') });
      expect((await reset('n\n')).exitCode).toBe(1);
      expect((await reset('y\n')).exitCode).toBe(0);
      expect(existsSync(join(root, 'crashed'))).toBe(false);
      expect((await cli(['checkpoint', 'crashed'])).stderr).toContain('--restore brings the old one back');
      expect((await streams('files@crashed')).state).toBe('FINISHED');
      expect((await cli(['checkpoint', 'crashed', '--restore'])).exitCode).toBe(0);
      expect(snapshot(join(root, 'crashed'))).toEqual(before);
      expect((await streams('files@anew')).stderr).toMatch(
        /_spark_metadata lists an earlier query's batches/,
      );
    });

    test.runIf(isSpark4)("transformWithState's variables are shown, and its key is guarded", async () => {
      const run = await cli.json(['run', 'Variables', '--', 'city', 'item']);
      expect(run.state, run.stderr).toBe('FINISHED');
      const [{ kind, version, stores }] = (await cli.json(['checkpoint', 'variables'])).operators;
      expect({ kind, version }).toEqual({ kind: 'transformWithState', version: 1 });
      expect(stores.find(({ name }) => name === 'total').value).toEqual([{ name: 'value', type: 'long' }]);
      forgetQueries();
      const swapped = await cli.json(['run', 'Variables', '--', 'item', 'city']);
      expect(swapped.failure.message).toContain('The key of state 0 (transformWithState) changed order');
    });

    test('the agent guards a spark-submit process, here of a Python job', async () => {
      await writeCheckpoint();
      cli.write({
        'job.py': [
          'from pyspark.sql import SparkSession',
          'rows = SparkSession.builder.getOrCreate().readStream.schema("city string, n int").csv("in")',
          'rows.writeStream.format("noop").option("checkpointLocation", "check points/sums").start()',
        ].join('\n'),
      });
      const run = await cli.json(['run', 'job.py'], {
        env: { SPARK_HOME: sparkDistribution(spark.version) },
      });
      expect(run).toMatchObject({ state: 'FAILED', mode: 'jar', checkpoints: [sums] });
      expect(run.failure, run.stderr).toMatchObject({
        message: expect.stringMatching(/^The query does not fit .*\n- A stateful step was removed/),
        location: { file: join(root, 'job.py'), line: 3 },
      });
    });
  });

  describe('explanations', () => {
    async function expectExplained(args, section, remedy) {
      const { failure, stderr } = await cli.json(['run', ...args]);
      expect(failure.remedy, stderr).toMatch(remedy);
      const [, title, file, line] = /\nSee "(.*)" in (.*):(\d+)$/.exec(failure.remedy);
      expect([title, readFileSync(file, 'utf8').split('\n')[line - 1]]).toEqual([section, `## ${section}`]);
      return failure;
    }

    test.each([
      ['field', 'Task not serializable', /field "connection" of jobs.Fails\$Client holds a java.lang.Thread/],
      ['this', 'Task not serializable', /uses a field or method of jobs.Fails,/],
      ['variable', 'Task not serializable', /refers to or returns a java.lang.Object/],
      ['result', 'Task not serializable', /refers to or returns a java.lang.Object/],
      ['column', 'Unresolved column', /no column `nmae` at this step; the nearest is `name`/],
      ['path', 'Missing path', /Nothing is at file:\S+\/no such.csv\. A relative/],
      ['rddPath', 'Missing path', /Nothing is at file:\S+\/no such.txt\. A relative/],
      ['kafka', 'Missing data source', /"kafka"\. Add org.apache.spark:spark-sql-kafka-0-10/],
      ['format', 'Missing data source', /"parkay"\. Check the spelling/],
      ['table', 'Table location already exists', /files are at file:\S+\/spark-warehouse\/t\. /],
      ['cast', 'Invalid cast', /^The value 'n0' is no INT\./],
      ['bean', 'No encoder for a class', /constructor without arguments/],
      ['byName', 'Jar or class not found', /^org.postgresql.Driver was asked for by name/],
      ['conflict', 'Library conflict', /another version/],
      ['module', 'Module access', /--add-opens=java.base\/java.util.regex=ALL-UNNAMED/],
    ])('%s', async (how, section, remedy) => {
      const { location } = await expectExplained(['Fails', '--', how], section, remedy);
      const line = lineOf('Fails.java', how === 'this' ? 'n * factor' : `case "${how}"`);
      expect(location).toMatchObject({ file: join(root, 'src/main/java/jobs/Fails.java'), line });
    });

    test('a jar or class that is missing, incomplete or too new', async () => {
      const jar = await writeJar(join(root, 'library.jar'), {
        ...emptyClass('lib/Future', { version: 44 + 50 }),
        ...emptyClass('lib/Child', { parent: 'provided/Parent' }),
      });
      await expectExplained(
        ['Fails', '--jars', jar, '--', 'lib.Future'],
        'Java mismatch',
        /^lib.Future was compiled for Java 50, and the job runs on Java \d\d\./,
      );
      for (const args of [
        ['Fails', '--jars', jar, '--', 'lib.Child'],
        ['lib.Child', '--jars', jar],
      ])
        await expectExplained(
          args,
          'NoClassDefFoundError and provided scope',
          /^provided.Parent .*"provided"/,
        );
      await expectExplained(
        ['Fails', '--', 'jar'],
        'Jar or class not found',
        /The jar .*absent.jar does not exist/,
      );
      await expectExplained(
        ['lib.Absent', '--jars', jar],
        'Jar or class not found',
        /main class lib.Absent is in none/,
      );
    });

    test.runIf(isSpark4)('a library for another Scala', async () => {
      const jars = join(sparkDistribution(SPARKS[0].version), 'jars');
      // Spark 4 has no Mesos module, so none of its own jars hides this one.
      const library = join(
        jars,
        readdirSync(jars).find((name) => name.startsWith('spark-mesos_2.12')),
      );
      await expectExplained(
        ['Fails', '--jars', library, '--', 'org.apache.spark.deploy.mesos.MesosDriverDescription'],
        'Scala mismatch',
        /another Scala/,
      );
    });

    test("Spark's own checkpoint errors, where the guard cannot see the checkpoint", async () => {
      await writeCheckpoint();
      for (const [query, remedy] of [
        ['otherKey', /sources or state have changed/],
        ['twoSources', /sources or state have changed/],
        ['deduplicated', /state/],
      ]) {
        cpSync(sums, join(root, query), { recursive: true });
        cli.write({ [`in/${query}.csv`]: 'Oslo,tea,4,40\n' });
        await expectExplained(
          ['Streams', '--', `${query}@far:${join(root, query)}`],
          'Checkpoint errors',
          remedy,
        );
      }
    });

    test('an exception that the job prints before it exits', async () => {
      expect((await cli.json(['run', 'Fails', '--', 'caught'])).failure).toMatchObject({
        message: 'The job exited with code 3, after java.lang.NumberFormatException: For input string: "x"',
        location: { line: lineOf('Fails.java', 'case "caught"') },
      });
    });

    // Spark ends the JVM when a task runs out of memory, so in any other place this would cost a new session.
    test.each(['memory', 'taskMemory'])('out of %s', async (how) => {
      const failure = await expectExplained(['Fails', '--', how], 'Out of memory', /spark.driver.memory/);
      expect(failure).toMatchObject({
        message: 'java.lang.OutOfMemoryError: Java heap space',
        location: { line: lineOf('Fails.java', `case "${how}"`) },
      });
    });
  });
});
