import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { sparkDistribution } from '../../scripts/installs';
import { cliFor, printed } from '../support/cli';
import { scratchFolder } from '../support/scratch';
import { copyExample, javaJob, replaceIn } from '../support/spark-projects';

describe('the Java example', () => {
  const root = copyExample('java', scratchFolder(afterAll));
  const cli = cliFor(root, afterAll);
  const shadedJar = () =>
    join(
      root,
      'target',
      readdirSync(join(root, 'target')).find((name) => /^(?!original-).*\.jar$/.test(name)),
    );

  test("Run jar packages it and submits it from the pom's jars, and that jar runs in a session too", async () => {
    const sessions = async () => (await cli.json(['sessions'])).map(({ id }) => id);
    const before = await sessions();
    const run = await cli.json(['run', 'SalesReport', '--mode', 'jar', '--no-spare']);
    expect(run, run.stderr).toMatchObject({
      mode: 'jar',
      state: 'FINISHED',
      appId: expect.stringMatching(/^local-/),
    });
    expect(run.stdout).toMatch(
      /^Revenue by region\n[^]*\| South\| {5}3\| 251\.80\|[^]*Orders counted: 11\n$/,
    );
    expect(run.stderr).not.toContain(' INFO ');
    expect(await sessions()).toEqual(before);

    // The class comes from the jar's manifest.
    expect((await cli(['run', '--jar', shadedJar()])).stdout).toBe(run.stdout);
  });

  test('Run jar uses a SPARK_HOME that fits, and Stop ends the process', async () => {
    cli.write(
      javaJob(
        'Home',
        'System.out.println(SparkSession.class.getProtectionDomain().getCodeSource().getLocation()); Thread.sleep(600_000);',
      ),
    );
    const home = sparkDistribution('4.0.1');
    const running = cli(['run', 'Home', '--mode', 'jar'], { env: { SPARK_HOME: home } });
    expect(await printed(running, 'file:')).toContain(`${home}/jars/`);
    expect((await cli(['stop', '--all'])).stdout).toContain('(Home) is KILLED');
    expect((await running).exitCode).toBe(130);
  });

  test('doctor says what was chosen', async () => {
    const { stdout, exitCode } = await cli(['doctor'], {
      env: { SPARK_HOME: sparkDistribution('3.5.6') },
    });
    expect(stdout).toMatch(
      /Spark 4\.0\.1 for Scala 2\.13[^]*compiles and runs[^]*Spark 3\.5\.6 does not fit/,
    );
    expect(exitCode).toBe(0);
  });

  test('a class that the build did not make is named with the nearest one', async () => {
    const run = await cli(['run', 'com.example.SalesReprot']);
    expect(run.stderr).toMatch(/SalesReprot was not found[^]*com\.example\.SalesReport/);
    expect(run.exitCode).toBe(2);
  });
});

describe('the Scala example', () => {
  const root = copyExample('scala', scratchFolder(afterAll));
  const cli = cliFor(root, afterAll);

  test("its ScalaTest suite passes under the pom's plugin", async () => {
    const { tests, stderr } = await cli.json(['test']);
    expect(tests, stderr).toMatchObject([
      { name: 'a day with no temperature is left out', status: 'passed' },
    ]);
  });

  test('an edit shows in the same application', async () => {
    const first = await cli.json(['run', 'WeatherReport']);
    expect(first.stdout, first.stderr).toMatch(/Readings counted: 11\n$/);
    replaceIn(
      join(root, 'src/main/scala/com/example/WeatherReport.scala'),
      'Readings counted',
      'Readings seen',
    );
    const second = await cli.json(['run', 'WeatherReport']);
    expect(second.stdout).toBe(first.stdout.replace('Readings counted', 'Readings seen'));
    expect(second.appId).toBe(first.appId);
  });

  test('a case class that gains a field reaches a Future, and sys.exit ends only the run', async () => {
    const job = (fields, values) => ({
      'src/main/scala/Shapes.scala': `import org.apache.spark.sql.SparkSession
        import scala.concurrent._, duration._, ExecutionContext.Implicits.global
        case class Shape(${fields})
        trait Runner { def go(): Unit; def main(args: Array[String]): Unit = try go() finally println("finally") }
        object Shapes extends Runner {
          def go(): Unit = {
            val spark = SparkSession.builder().getOrCreate()
            import spark.implicits._
            val shape: Shape = Await.result(Future(spark.range(1).map(_ => Shape(${values})).collect().head), 5.minutes)
            println(shape)
            sys.exit(4)
          }
        }`,
    });
    cli.write(job('sides: Int', '3'));
    const first = await cli.json(['run', 'Shapes']);
    expect(first, first.stderr).toMatchObject({ stdout: 'Shape(3)\n', exitCode: 4, state: 'FAILED' });
    cli.write(job('sides: Int, name: String', '4, "square"'));
    expect(await cli.json(['run', 'Shapes'])).toMatchObject({
      stdout: 'Shape(4,square)\n',
      exitCode: 4,
      appId: first.appId,
    });
  });
});

describe('a folder with no project', () => {
  // Only spark-submit gives a job this name. failures.test.ts has a Python job that starts a context.
  const root = scratchFolder(afterAll, {
    'count.py':
      'import sys\nfrom pyspark import SparkContext, SparkConf\nSparkContext._ensure_initialized()\nprint(SparkConf().get("spark.app.name"), sys.argv[1])\n',
  });
  const cli = cliFor(root, afterAll);

  test('a Python file runs through spark-submit', async () => {
    const run = await cli.json(['run', 'count.py', '--', '12'], {
      env: { SPARK_HOME: sparkDistribution('3.5.6') },
    });
    expect(run, run.stderr).toMatchObject({ state: 'FINISHED', mode: 'jar', stdout: 'count.py 12\n' });
  });

  test('a Python file with no PySpark says how to get it', async () => {
    const run = await cli(['run', 'count.py'], { env: { PYSPARK_PYTHON: 'no-such-python' } });
    expect(run).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('pip install pyspark') });
  });
});
