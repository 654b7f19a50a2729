import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { namesIn } from '../../src/common/files';
import { cliFor } from '../support/cli';
import { extendedTest } from '../support/extended';
import { scratchFolder } from '../support/scratch';
import { eventually } from '../support/servers';
import { javaJob, javaPom, SPARKS, sparkSql } from '../support/spark-projects';

// Spark 3.5 has classes from before Java 6, which an archive holds in a way that can crash a JVM.
const root = scratchFolder(afterAll, {
  'pom.xml': javaPom([sparkSql(SPARKS[0])]),
  ...javaJob(
    'Looks',
    `java.lang.management.RuntimeMXBean jvm = java.lang.management.ManagementFactory.getRuntimeMXBean();
    System.err.println("jvm " + jvm.getName() + " " + jvm.getInputArguments().toString().contains("SharedArchiveFile"));
    System.out.println(++runs + " " + System.getProperty("mine") + " " + System.getenv("MOOD") + " " + SparkSession.getDefaultSession().isDefined());
    System.setProperty("mine", "set");
    spark().range(3).selectExpr("id + 1 as n").explain(true);
    System.out.println(sc().parallelize(Arrays.asList(1), 1).map(n -> "stage " + org.apache.spark.TaskContext.get().stageId()).collect());
    Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hook")));
    if (args.length > 0) throw new IllegalStateException(args[0]);`,
    'static int runs;',
  ),
});
const cli = cliFor(root, afterAll, { MOOD: 'calm' }, { sharesArchives: false });
const inJar = (flags = [], options = {}) => cli.json(['run', '--mode', 'jar', ...flags], options);
const usedSpare = ({ sparkLog }) => sparkLog.includes('sessions');

test('Run jar gives the same in a spare JVM as in a new one, and uses each spare once', async () => {
  const cold = await inJar();
  expect(cold.stdout).toMatch(/^1 null calm false\n[^]*\[stage 0\]\nhook\n$/);
  const [spare, failing] = [await inJar(), await inJar(['--', 'no good'])];
  expect([cold, spare, failing].map(usedSpare)).toEqual([false, true, true]);
  expect(spare).toMatchObject({ stdout: cold.stdout, exitCode: 0 });
  expect(failing).toMatchObject({
    stdout: cold.stdout,
    exitCode: 1,
    failure: { message: expect.stringContaining('no good') },
  });
  expect(new Set([cold, spare, failing].map(({ stderr }) => /^jvm (\S+)/m.exec(stderr)[1])).size).toBe(3);
  expect(await cli.json(['sessions'])).toEqual([]);
});

extendedTest('a class archive is made in a quiet moment, and changes no result', async () => {
  const folder = join(cli.home, 'cache/shared/class-archives');
  await eventually(() => namesIn(folder).some((name) => name.endsWith('.unlinked'))).toBe(true);
  expect(readdirSync(folder).filter((name) => name.endsWith('.jsa'))).toHaveLength(1);

  const unspared = await inJar(['--no-spare']);
  expect([usedSpare(unspared), unspared.stderr]).toEqual([false, expect.stringMatching(/^jvm \S+ true$/m)]);
  expect(unspared.stdout).toMatch(/^1 null calm false\n[^]*\[stage 0\]\nhook\n$/);
  const warm = await cli.json(['run']);
  expect([warm.state, warm.stderr]).toEqual(['FINISHED', expect.stringMatching(/^jvm \S+ true$/m)]);
});

test('a spare is not used for another environment', async () => {
  const other = await inJar([], { env: { MOOD: 'cross' } });
  expect([usedSpare(other), other.stdout]).toEqual([false, expect.stringMatching(/^1 null cross/)]);
});
