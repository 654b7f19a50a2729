import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { canRunWindows, sparkDistribution } from '../../scripts/installs';
import { ENV, fixtureJobs, USUAL_CASES } from '../support/differential';
import { dependency } from '../support/maven';
import { repositoryRoot, writeFiles } from '../support/scratch';
import { junitClass, shopPom } from '../support/shop-tests';
import { javaJob, javaPom, SPARKS, sparkSql } from '../support/spark-projects';
import { filesIn, realSparkSubmit } from '../support/spark-submit';
import { VISITS } from '../support/visits-job';
import { onWindows, startWine, windowsCli } from '../support/wine';

const PATIENCE = { timeout: 5 * 60_000 };
const NO_COMPLAINT = /winutils|Failed to delete|is off, because/;

/** Gives a function for a CLI that the suite's tests share. */
function sharedCli(files, options) {
  const cleanUps = [];
  let cli;
  beforeAll(() => void (cli = windowsCli(files, (cleanUp) => cleanUps.push(cleanUp), options)));
  afterAll(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())));
  return () => cli;
}

/** Wine has a locale of its own, and calls UTC by a city's name. */
const asOnLinux = (stdout) =>
  stdout.replaceAll('\r\n', '\n').replace('en_US, Atlantic/Reykjavik', 'en, Etc/UTC');

async function outputOf(cli, args, options) {
  const { stdout, stderr, exitCode } = await cli(args, options);
  expect(exitCode, stderr).toBe(0);
  expect(stderr).not.toMatch(NO_COMPLAINT);
  return stdout.replaceAll('\r\n', '\n');
}

describe.skipIf(!canRunWindows)('under Wine, with no winutils', () => {
  describe('jar-class gives what spark-submit gives on Linux, but for the ends of lines', () => {
    const project = fixtureJobs(SPARKS[0]);
    const cli = sharedCli(project.files, { env: ENV });
    // Printing starts sh.
    const cases = USUAL_CASES.filter(({ job }) => job !== 'Printing');
    test.for(cases)('$job $args', async ({ job, args = [], files, exitCode = 0, after }) => {
      const flags = files ? ['--files', files] : [];
      const [real] = await realSparkSubmit({ ...project, env: ENV }, [
        { mainClass: `jobs.${job}`, args, flags, exitCode },
      ]);
      if (after) await cli()(['run', after]);
      for (const turn of ['first', 'second']) {
        const warm = await cli()(['run', job, ...flags, '--', ...args]);
        expect([asOnLinux(warm.stdout), warm.exitCode], `${turn} run:\n${warm.stderr}`).toEqual([
          real.stdout,
          exitCode,
        ]);
        expect(warm.stderr).not.toMatch(NO_COMPLAINT);
      }
    });
  });

  describe('on Spark 4', () => {
    const users = filesIn(join(repositoryRoot, 'test/fixtures/library-users/java'), 'src/main/java/');
    const cli = sharedCli({
      'pom.xml': javaPom([
        sparkSql(SPARKS[1]),
        dependency('org.apache.spark:spark-hive_2.13:4.0.1', 'provided'),
        dependency('io.delta:delta-spark_2.13:4.0.0'),
      ]),
      ...Object.fromEntries(Object.entries(users).filter(([path]) => /Delta|Hive/.test(path))),
      ...VISITS,
      ...javaJob(
        'Arguments',
        'System.out.println(String.join("|", args) + " " + spark().conf().get("spark.word"));',
      ),
      ...javaJob('Waits', 'spark(); System.out.println("waiting"); Thread.sleep(600_000);'),
    });

    test('Delta appends, and its rows are previewed and compared', async () => {
      for (const rows of [2, 4])
        expect(await outputOf(cli(), ['run', 'DeltaAppend', '--', '2'])).toBe(`rows ${rows}\n`);
      expect((await cli().json(['preview', 'src\\main\\java\\jobs\\DeltaAppend.java:13'])).rows).toHaveLength(
        4,
      );
      expect((await cli().json(['diff', '--data'])).outputs).toMatchObject([
        { place: onWindows(join(cli().root, 'numbers')), diff: { added: [[0], [1]] } },
      ]);
    });

    test('Hive has its scratch folder and its metastore', async () => {
      for (const exists of [false, true])
        expect(await outputOf(cli(), ['run', 'HiveVisits'])).toBe(`exists ${exists}\nvisit 1\n`);
    });

    test('a stream goes on from its checkpoint', async () => {
      const visits = () => outputOf(cli(), ['run', 'Visits', '--', 'city', 'page']);
      expect(await visits()).toBe('[Oslo,home,2]\n');
      cli().write({ 'in/1.csv': 'Oslo,home\r\n' });
      expect(await visits()).toBe('[Oslo,home,3]\n');
    });

    test("an installed Spark gets the job's arguments as text, and its own defaults", async () => {
      cli().write({ 'conf/spark-defaults.conf': 'spark.word installed\r\n' });
      const env = {
        Spark_Home: onWindows(sparkDistribution('4.0.1')),
        SPARK_CONF_DIR: onWindows(join(cli().root, 'conf')),
      };
      const args = ['a&b', '>c', '%PATH%', '^"!'];
      expect(await outputOf(cli(), ['run', 'Arguments', '--mode', 'jar', '--', ...args], { env })).toBe(
        `${args.join('|')} installed\n`,
      );
    });

    test('a service that is killed leaves no JVM', async () => {
      const waiting = cli()(['run', 'Waits']);
      await expect.poll(() => waiting.printed().stdout, PATIENCE).toContain('waiting');
      const [state] = readdirSync(join(cli().user, 'sparkloop/state/projects'));
      const { pid } = JSON.parse(
        readFileSync(join(cli().user, 'sparkloop/state/projects', state, 'service.json'), 'utf8'),
      );
      await cli().wine.run('taskkill', ['/f', '/pid', String(pid)]);
      await expect.poll(() => cli().wine.programs(), PATIENCE).not.toContain('java.exe');
    });
  });

  test("Run jar packages a job that writes, and starts it on the pom's jars", async () => {
    const job = javaJob(
      'Writes',
      `spark().range(3).write().csv("out");
      System.out.println(spark().read().csv("out").count() + " " + args[0]);`,
    );
    const cli = windowsCli({ 'pom.xml': javaPom([sparkSql(SPARKS[0])]), ...job }, onTestFinished);
    const argument = 'é&b>%PATH%^"';
    expect(await outputOf(cli, ['run', '--mode', 'jar', '--no-spare', '--', argument])).toBe(
      `3 ${argument}\n`,
    );
  });

  test('a test that writes passes, warm and in a new JVM', async () => {
    const writes =
      'spark().range(2).write().mode("overwrite").json("out"); assertEquals(2, spark().read().json("out").count());';
    const cli = windowsCli({ 'pom.xml': shopPom(), ...junitClass('WritesTest', { writes }) }, onTestFinished);
    for (const flags of [[], [], ['--fresh']])
      expect(await outputOf(cli, ['test', ...flags])).toContain('1 passed');
  });

  test("serve's session writes", async () => {
    const env = { SPARKLOOP_TOKEN: 'a-token-for-this-test' };
    const cli = windowsCli({ 'pom.xml': javaPom([sparkSql(SPARKS[0])]) }, onTestFinished, { env });
    const serving = cli(['serve', '--port', '0'], {
      env: { SPARK_HOME: onWindows(sparkDistribution('3.5.6')) },
    });
    const address = () => /http:\/\/127\.0\.0\.1:\d+/.exec(Object.values(serving.printed()).join())?.[0];
    await expect.poll(address, PATIENCE).toBeDefined();
    const sql = "insert overwrite directory 'out' using csv select 42; select * from csv.`out`";
    expect(await outputOf(cli, ['sql', sql, '--target', address()])).toContain('42');
  });

  test('a batch file passes its arguments on as text', async () => {
    const wine = startWine(onTestFinished);
    // Wine's cmd.exe expands a line twice, which that of Windows does not, so no argument here has a %.
    const args = ['plain', 'two words', 'a&b|c', '<d>', '^', 'say "x" & y', 'C:\\a b\\', '-Dk=é'];
    const script = onWindows(join(wine.folder, 'a & b.cmd'));
    const command = JSON.stringify({ file: script, args, cwd: onWindows(wine.folder) });
    const contents = `import { startProcess } from './src/common/process';
      startProcess({ ...${command}, env: process.env }).stdout.pipe(process.stdout);`;
    await build({
      stdin: { contents, resolveDir: repositoryRoot },
      outfile: join(wine.folder, 'start.js'),
      bundle: true,
      platform: 'node',
    });
    writeFiles(wine.folder, {
      'a & b.cmd': `@"${onWindows(wine.node)}" print.js %*\r\n`,
      'print.js': 'console.log(JSON.stringify(process.argv.slice(2)))',
    });
    const { stdout, stderr } = await wine.run(wine.node, ['start.js']);
    expect(stdout.trim(), stderr).toBe(JSON.stringify(args));
  });
});
