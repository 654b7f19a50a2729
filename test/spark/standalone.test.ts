import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { cliFor, printed } from '../support/cli';
import { dependency } from '../support/maven';
import { scratchFolder } from '../support/scratch';
import { eventually, keepRunning, SPARK, startStandalone } from '../support/servers';
import { javaJob, javaPom, sparkSql } from '../support/spark-projects';
import { contractJob, targetContract, targetFaults } from '../support/target-contract';
import { QUICK_TOOL } from '../support/quick-jvm';

const folder = scratchFolder(afterAll);
const cli = cliFor(join(folder, 'jobs'), afterAll);
const QUICK = QUICK_TOOL.join(' ');
let cluster, worker;

const endServer = keepRunning(async () => {
  cluster = await startStandalone(join(folder, 'cluster'));
  worker = await cluster.startWorker();
  const conf = { 'spark.executor.defaultJavaOptions': QUICK, 'spark.sql.shuffle.partitions': 2 };
  const target = { type: 'spark-submit', master: cluster.url, conf, lostAfter: 1 };
  cli.write({
    'pom.xml': javaPom([sparkSql(SPARK), dependency('com.typesafe:config:1.4.3')]),
    'sparkloop.json': JSON.stringify({
      targets: {
        client: target,
        cluster: {
          ...target,
          deployMode: 'cluster',
          conf: { ...conf, 'spark.driver.extraJavaOptions': QUICK },
        },
      },
    }),
  });
  return {
    async stop() {
      await cluster.master.stop();
      await worker.stop();
    },
  };
});

beforeEach(() => cli.write(contractJob()));

describe('a warm session in client mode', () => {
  const edit = (edition) =>
    cli.write({
      'note.txt': `note ${edition}`,
      ...javaJob(
        'Tasks',
        `org.apache.spark.broadcast.Broadcast<Own> shared = sc().broadcast(new Own());
    System.out.println(sc().parallelize(Arrays.asList(new Own(), new Own()), 2).repartition(1)
        .persist(org.apache.spark.storage.StorageLevel.MEMORY_ONLY_SER()).map(own -> new Own(shared.value() + " " + own)).first());
    System.out.println(java.util.concurrent.CompletableFuture.supplyAsync(() -> SparkSession.getDefaultSession().get().range(1)
        .map((MapFunction<Long, String>) n -> "thread ${edition}", Encoders.STRING()).first()).get());
    System.out.println(sc().parallelize(Arrays.asList(1), 1).map(n -> Files.readAllLines(Paths.get(org.apache.spark.SparkFiles.get("note.txt")))
        + com.typesafe.config.ConfigFactory.parseString("a = library").getString("a")).first());`,
        `static class Own implements java.io.Serializable {
    final String made; Own() { this("made"); } Own(String made) { this.made = made; }
    public String toString() { return made.equals("made") ? "${edition}" : made; } }`,
      ),
    });
  const output = (edition) => `${edition} ${edition}\nthread ${edition}\n[note ${edition}]library\n`;
  const run = () => cli.json(['run', 'Tasks', '--target', 'client', '--files', 'note.txt']);

  /** Edits the job, runs it, and gives the id of its application. */
  async function runEdition(edition) {
    edit(edition);
    const { stdout, stderr, appId } = await run();
    expect(stdout, stderr).toBe(output(edition));
    return appId;
  }

  const [started, go] = ['started', 'go'].map((name) => join(folder, name));
  const hasStarted = () => existsSync(started);

  beforeEach(() => {
    for (const file of [started, go]) rmSync(file, { force: true });
    const task = `Files.write(Paths.get(${JSON.stringify(started)}), new byte[0]);
      while (!Files.exists(Paths.get(${JSON.stringify(go)}))) Thread.sleep(50);
      return "done";`;
    cli.write(
      javaJob(
        'Slow',
        `System.out.println(sc().parallelize(Arrays.asList(1), 1).map(n -> { ${task} }).first());`,
      ),
    );
  });

  test('keeps its executors, and each edit reaches them', async () => {
    const appId = await runEdition('one');
    for (const edition of ['two', 'three']) expect(await runEdition(edition)).toBe(appId);
    expect(appId).toMatch(/^app-/);
    expect(await cli.json(['sessions'])).toMatchObject([{ appId, holds: { executors: 1, cores: 2 } }]);
  });

  test('also where a run takes over the state of the last', async () => {
    const appId = await runEdition('one');
    cli.write(contractJob('kept'));
    await cli(['sql', 'create temp view v as select 1', '--target', 'client']);
    const ran = await cli.json(['run', 'Contract', '--target', 'client', '--keep-state', '--', 'print']);
    expect(ran, ran.stderr).toMatchObject({ stdout: '[]\ntask kept\n', appId });
  });

  test('outlives a worker that is killed in the middle of a task', async () => {
    const appId = await runEdition('one');
    const slow = cli.json(['run', 'Slow', '--target', 'client']);
    await eventually(hasStarted).toBe(true);
    await worker.stop();
    cli.write({ '../go': '' });
    worker = await cluster.startWorker();
    expect(await slow).toMatchObject({ state: 'FINISHED', stdout: 'done\n', appId });
    expect(await runEdition('two')).toBe(appId);
  });

  test('Stop ends a task that sleeps on an executor', async () => {
    const appId = await runEdition('one');
    const slow = cli(['run', 'Slow', '--target', 'client']);
    await eventually(hasStarted).toBe(true);
    slow.kill('SIGINT');
    expect((await slow).exitCode).toBe(130);
    expect(await runEdition('two')).toBe(appId);
  });

  test('gives way to Run jar, which ships a thin jar with what it needs', async () => {
    await runEdition('one');
    const ran = await cli.json([
      'run',
      'Tasks',
      '--mode',
      'jar',
      '--master',
      cluster.url,
      '--files',
      'note.txt',
    ]);
    expect(ran.stdout, ran.stderr).toBe(output('one'));
    expect(await cli.json(['sessions'])).toEqual([]);

    const list = (await cli(['jars-list', '../lib', 'Tasks'])).stdout.trim();
    const names = readFileSync(list, 'utf8').trim().split('\n');
    expect(names).toEqual([expect.stringMatching(/^jobs-1.*\.jar$/), 'config-1.4.3.jar']);
    expect(readdirSync(join(folder, 'lib')).sort()).toEqual([...names, 'jars.list'].sort());
  });
});

describe('cluster deploy mode', () => {
  // A warm session would hold the cores that the driver needs.
  beforeAll(() => cli(['shutdown', '--project', cli.root], { cwd: folder }));

  test('has no jar-class', async () => {
    const { exitCode, stderr } = await cli(['run', 'Contract', '--target', 'cluster', '--mode', 'jar-class']);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining('--mode jar')]);
  });

  test('a driver that does not fit says what it asked for, and can be stopped', async () => {
    const waiting = cli(['run', 'Contract', '--target', 'cluster', '--driver-memory', '64g']);
    await printed(waiting, '64g of memory for the driver');
    waiting.kill('SIGINT');
    expect((await waiting).exitCode).toBe(130);
  });

  targetContract(cli, { flags: ['--target', 'cluster'] });
  targetFaults(cli, { flags: ['--target', 'cluster'], endServer });
});
