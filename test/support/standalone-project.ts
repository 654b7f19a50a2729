import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeEach, expect } from 'vitest';
import { cliFor } from './cli';
import { dependency } from './maven';
import { QUICK_TOOL } from './quick-jvm';
import { scratchFolder } from './scratch';
import { keepRunning, SPARK, startStandalone } from './servers';
import { javaJob, javaPom, sparkSql } from './spark-projects';
import { contractJob } from './target-contract';

const QUICK = QUICK_TOOL.join(' ');

/**
 * A project with the contract job and the targets "client" and "cluster" on a real standalone cluster with one
 * worker. Call it while tests are collected.
 */
export function projectOnStandalone() {
  const folder = scratchFolder(afterAll);
  const cli = cliFor(join(folder, 'jobs'), afterAll);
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

  /** Kills the worker, calls `meanwhile`, and starts another. */
  async function replaceWorker(meanwhile) {
    await worker.stop();
    meanwhile();
    worker = await cluster.startWorker();
  }

  return { folder, cli, endServer, replaceWorker, masterUrl: () => cluster.url };
}

/** Adds the job Tasks, which has editions, and the job Slow, whose task waits until `letGo` is called. */
export function warmJobs({ folder, cli }) {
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

  return { output, runEdition, hasStarted, letGo: () => cli.write({ '../go': '' }) };
}
