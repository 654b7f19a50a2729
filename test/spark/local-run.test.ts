import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { cliFor, printed } from '../support/cli';
import { scratchFolder } from '../support/scratch';
import { eventually } from '../support/servers';
import { javaJob, javaPom, replaceIn, SPARKS, sparkSql } from '../support/spark-projects';
import { sparksFor } from '../support/spark-versions';

describe.each(sparksFor(SPARKS[0]))('the edit loop on Spark $version', (spark) => {
  const root = scratchFolder(afterAll, { 'pom.xml': javaPom([sparkSql(spark)]) });
  const cli = cliFor(root, afterAll);

  beforeEach(() => {
    for (const path of ['src', 'target', 'sparkloop.json'])
      rmSync(join(root, path), { recursive: true, force: true });
  });

  test('every kind of edit reaches the driver and the tasks, in one application', async () => {
    const version = (n, extraField) => ({
      'src/main/resources/note.txt': `resource ${n}`,
      'src/main/java/jobs/Words.java': `package jobs; class Words { static final String WORD = "constant ${n}"; }`,
      'src/main/java/jobs/Bean.java': `package jobs; public class Bean implements java.io.Serializable {
        public String getA() { return "bean ${n}"; } public void setA(String a) {} ${extraField}
        static String helper() { return "helper ${n}"; } }`,
    });
    cli.write({
      ...version(1, ''),
      ...javaJob(
        'Loop',
        `System.out.println(sc().parallelize(Arrays.asList(1), 1).map(n -> Words.WORD + ", " + Bean.helper() + ", "
             + new Scanner(Loop.class.getResourceAsStream("/note.txt")).nextLine()).first());
         Dataset<Bean> beans = spark().range(1).map((MapFunction<Long, Bean>) n -> new Bean(), Encoders.bean(Bean.class));
         Thread other = new Thread(() -> System.out.println(beans.toJSON().first()));
         other.start(); other.join(); spark().stop();`,
      ),
    });
    const first = await cli.json(['run']);
    expect(first.stdout, first.stderr).toBe('constant 1, helper 1, resource 1\n{"a":"bean 1"}\n');
    expect(first).toMatchObject({
      job: 'Loop',
      mode: 'jar-class',
      target: 'local',
      state: 'FINISHED',
      exitCode: 0,
    });

    cli.write(version(2, 'public int getB() { return 7; } public void setB(int b) {}'));
    const second = await cli.json(['run']);
    expect(second.stdout, second.stderr).toBe('constant 2, helper 2, resource 2\n{"a":"bean 2","b":7}\n');
    expect(second.appId).toBe(first.appId);
    expect(await cli.json(['sessions'])).toMatchObject([
      { state: 'idle', appId: first.appId, sparkVersion: spark.version },
    ]);
    expect(existsSync(join(root, 'target'))).toBe(false);
  });

  test.runIf(process.platform === 'linux')(
    "the session's JIT compiles without profiling at first",
    async () => {
      const bean =
        'java.lang.management.ManagementFactory.getPlatformMXBean(com.sun.management.HotSpotDiagnosticMXBean.class)';
      cli.write(javaJob('Policy', `System.out.print(${bean}.getVMOption("Tier3DelayOn").getValue());`));
      expect(await cli.json(['run'])).toMatchObject({ stdout: '-1' });
    },
  );

  test('a build that fails runs nothing, and a deleted source is gone', async () => {
    const words = 'src/main/java/jobs/Words.java';
    cli.write({
      [words]: 'package jobs; class Words { static final String WORD = "there"; }',
      ...javaJob('Loop', 'System.out.println(Words.WORD);'),
    });
    expect((await cli(['run'])).stdout).toBe('there\n');
    rmSync(join(root, words));
    const run = await cli.json(['run']);
    expect(run).toMatchObject({ state: 'FAILED', processExitCode: 1, stdout: '', appId: null });
    expect(run.stderr).toMatch(/Loop\.java:5:\d+: error: cannot find symbol/);
  });

  test("the job's log lines show, and Spark's go to the session's log", async () => {
    cli.write(
      javaJob(
        'Logs',
        'spark().range(1).count(); org.slf4j.LoggerFactory.getLogger(Logs.class).info("my own line");',
      ),
    );
    const run = await cli.json(['run', 'Logs']);
    expect(run.stderr.match(/ INFO .*/g)).toEqual([' INFO Logs: my own line']);
    expect(readFileSync(run.sparkLog, 'utf8')).toContain('INFO DAGScheduler');
  });

  test('standard input reaches the job whole, and what one run leaves unread reaches no other', async () => {
    cli.write({
      ...javaJob(
        'Bytes',
        'System.out.println(Arrays.hashCode(org.apache.commons.io.IOUtils.toByteArray(System.in)));',
      ),
      ...javaJob('Line', 'System.out.println(scala.Console.in().readLine());'),
    });
    const input = Buffer.from(Array.from({ length: 300_000 }, (_, index) => index % 256));
    const hash = new Int8Array(input).reduce((sum, byte) => (Math.imul(31, sum) + byte) | 0, 1);
    const outputOf = async (args, options) => {
      const { stdout, stderr, exitCode } = await cli(['run', ...args], options);
      expect(exitCode, stderr).toBe(0);
      return stdout;
    };
    expect(await outputOf(['Bytes'], { input })).toBe(`${hash}\n`);
    expect(await outputOf(['Line'], { input: 'one\ntwo\n' })).toBe('one\n');
    expect(await outputOf(['Line'], { stdin: 'ignore' })).toBe('null\n');
    expect(await outputOf(['Bytes', '--mode', 'jar', '--no-spare'], { input })).toBe(`${hash}\n`);
  });

  test("a failure names its root cause and the job's own line", async () => {
    cli.write(
      javaJob(
        'Fails',
        'sc().parallelize(Arrays.asList(0), 1).map(Fails::divide).count();',
        'static int divide(int n) { return 1 / n; }',
      ),
    );
    const run = await cli.json(['run', 'Fails']);
    expect(run).toMatchObject({ state: 'FAILED', exitCode: 1, processExitCode: 1 });
    expect(run.failure).toEqual({
      message: 'java.lang.ArithmeticException: / by zero',
      location: { file: join(root, 'src/main/java/jobs/Fails.java'), line: 9 },
    });
    expect(run.stderr).not.toContain('dev.sparkloop');
  });

  test('a cached file that is edited between runs is read again', async () => {
    cli.write(javaJob('Reads', 'System.out.println(spark().read().csv("in.csv").cache().first());'));
    for (const row of ['a,1', 'b,2']) {
      cli.write({ 'in.csv': row });
      expect((await cli(['run', 'Reads'])).stdout).toBe(`[${row}]\n`);
    }
  });

  test('state stays only with --keep-state, and SQL sees it', async () => {
    cli.write(
      javaJob(
        'Views',
        'System.out.println(spark().catalog().tableExists("v")); spark().range(3).cache().createOrReplaceTempView("v"); spark().stop();',
      ),
    );
    const sawView = async (...flags) => (await cli(['run', 'Views', ...flags])).stdout;
    expect([await sawView('--keep-state'), await sawView('--keep-state')]).toEqual(['false\n', 'true\n']);
    const sql = await cli([
      'sql',
      "set spark.sql.ansi.enabled = true; select sum(id) total, ';' mark from v -- done",
    ]);
    expect(sql.stdout, sql.stderr).toContain('|total|mark|\n+-----+----+\n|3    |;   |');
    expect(await sawView()).toBe('false\n');
    const missing = await cli.json(['sql', 'select * from v']);
    expect(missing).toMatchObject({
      state: 'FAILED',
      failure: { message: expect.stringContaining('TABLE_OR_VIEW_NOT_FOUND') },
    });
  });

  test.each([
    [
      'a sleeping task',
      'sc().parallelize(Arrays.asList(1)).map(n -> { System.out.println("working"); Thread.sleep(600_000); return n; }).count();',
    ],
    [
      'awaitTermination',
      'org.apache.spark.sql.streaming.StreamingQuery query = spark().readStream().format("rate").load().writeStream().format("noop").start(); System.out.println("working"); query.awaitTermination();',
    ],
  ])('Ctrl-C stops %s and keeps the session', async (_, body) => {
    cli.write({ ...javaJob('Waits', body), ...javaJob('Counts', 'spark().range(3).count();') });
    const before = await cli.json(['run', 'Counts']);
    expect(before.appId, before.stderr).toMatch(/^local-/);
    const running = cli(['run', 'Waits']);
    await printed(running, 'working');
    running.kill('SIGINT');
    expect((await running).exitCode).toBe(130);
    expect((await cli.json(['runs']))[0].state).toBe('KILLED');
    expect(await cli.json(['run', 'Counts'])).toMatchObject({ state: 'FINISHED', appId: before.appId });
  });

  test('watch runs again on a save, and replaces a run that is not writing', async () => {
    cli.write(javaJob('Watched', 'System.out.println("take 1"); Thread.sleep(600_000);'));
    const watching = cli(['watch', 'Watched']);
    await printed(watching, 'take 1');
    cli.write(javaJob('Watched', 'System.out.println("take 2");'));
    await printed(watching, 'Waiting for a save');
    watching.kill('SIGINT');
    expect((await watching).stdout).toBe('take 1\ntake 2\n');
    expect((await cli.json(['runs'])).slice(0, 2).map(({ state }) => state)).toEqual(['FINISHED', 'KILLED']);
  });

  test('a save waits for a run that is writing', async () => {
    const slowRow =
      'System.out.println("writing"); while (!Files.exists(Paths.get("go"))) Thread.sleep(20); return "row";';
    cli.write(
      javaJob(
        'Writes',
        `spark().range(1).map((MapFunction<Long, String>) n -> { ${slowRow} }, Encoders.STRING()).write().mode("overwrite").text("out"); System.out.println("done 1");`,
      ),
    );
    const watching = cli(['watch', 'Writes']);
    await printed(watching, 'writing');
    replaceIn(join(root, 'src/main/java/jobs/Writes.java'), 'done 1', 'done 2');
    await eventually(async () => (await cli.json(['runs']))[0].activity).toMatch(/may be writing/);
    const idle = printed(watching, 'Waiting for a save');
    cli.write({ go: '' });
    await idle;
    watching.kill('SIGINT');
    expect((await watching).stdout).toBe('writing\ndone 1\nwriting\ndone 2\n');
  });

  test("arguments, settings, pool, description and the caller's environment are honoured", async () => {
    cli.write({
      ...javaJob(
        'Options',
        `System.out.println(Arrays.asList(String.join("+", args), spark().conf().get("spark.sql.shuffle.partitions"), sc().master(),
           sc().sc().getSchedulingMode(), sc().getLocalProperty("spark.scheduler.pool"), sc().getLocalProperty("spark.job.description"),
           System.getenv("FROM_JOB"), System.getenv("FROM_CALLER")));`,
      ),
      'sparkloop.json': JSON.stringify({
        jobs: {
          daily: {
            mainClass: 'jobs.Options',
            args: ['a', 'b'],
            conf: { 'spark.sql.shuffle.partitions': 5 },
            pool: 'fast',
            env: { FROM_JOB: 'j' },
          },
        },
      }),
    });
    expect((await cli(['run', 'daily'])).stdout).toBe('[a+b, 5, local[*], FAIR, fast, null, j, null]\n');
    const flags = [
      '--conf',
      'spark.sql.shuffle.partitions=6',
      '--master',
      'local[1]',
      '--description',
      'my run',
    ];
    const run = await cli(['run', 'daily', ...flags, '--', 'c'], { env: { FROM_CALLER: 'c' } });
    expect(run.stdout).toBe('[c, 6, local[1], FAIR, fast, my run, j, c]\n');
    expect(run.stderr).toContain(
      "A new SparkContext is started, because spark.master differs from the warm one's.",
    );
  });
});
