import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { canRunWindows } from '../../scripts/installs';
import { javaJob, javaPom, SPARKS, sparkSql } from '../support/spark-projects';
import { onWindows, windowsCli } from '../support/wine';

const PATIENCE = { timeout: 5 * 60_000 };

const job = (word) => {
  const [[path, text]] = Object.entries(
    javaJob(
      'Copy',
      `if (args[0].equals("wait")) { System.out.println("waiting"); Thread.sleep(600_000); }
    SparkSession spark = SparkSession.builder().master("local[2]").getOrCreate();
    spark.read().text("in").withColumn("word", functions.lit("${word}")).coalesce(1).write().mode("overwrite").csv("out");
    System.out.println(spark.read().csv("out").count() + " ${word} " + args[0] + " " + System.getenv("greeting"));`,
    ),
  );
  return { [path]: text.replaceAll('\n', '\r\n') };
};

// test/matrix/windows.test.ts has Run jar, more jobs and more faults.
test.skipIf(!canRunWindows)(
  'under Wine with no winutils, a job reads, writes, is edited and stopped',
  async () => {
    const files = {
      'pom.xml': javaPom([sparkSql(SPARKS[0])]),
      'sparkloop.json': JSON.stringify({ defaults: { env: { GREETING: '${env:hello}' } } }),
      'in/1.txt': 'a\r\nb\r\n',
      'in/2.txt': 'c\r\n',
      ...job('first'),
    };
    const cli = windowsCli(files, onTestFinished, { env: { HELLO: 'hi', greeting: 'replaced' } });
    const argument = 'é&b>%PATH%^"';
    const run = () => cli.json(['run', '--', argument]);
    const written = () => readdirSync(join(cli.root, 'out')).filter((name) => name.startsWith('part-'));

    const first = await run();
    expect(first, first.stderr).toMatchObject({ state: 'FINISHED', stdout: `3 first ${argument} hi\r\n` });
    cli.write(job('second'));
    const edited = await run();
    expect(edited, edited.stderr).toMatchObject({
      stdout: `3 second ${argument} hi\r\n`,
      appId: first.appId,
    });
    expect(written().map((name) => readFileSync(join(cli.root, 'out', name), 'utf8'))).toEqual([
      expect.stringContaining('c,second'),
    ]);

    const waiting = cli(['run', '--', 'wait']);
    await expect.poll(() => waiting.printed().stdout, PATIENCE).toContain('waiting');
    await cli(['stop', '--all']);
    expect((await waiting).exitCode).toBe(130);

    expect(first.stderr + edited.stderr).not.toMatch(/winutils|Exception|is off|replaced/);

    cli.write({ 'src/main/java/jobs/Copy.java': Object.values(job('" + missing + "'))[0] });
    expect((await run()).problems[0].location).toMatchObject({
      file: onWindows(join(cli.root, 'src/main/java/jobs/Copy.java')),
      line: 7,
    });

    expect(cli.wine.programs()).toEqual(expect.arrayContaining(['java.exe', 'node.exe']));
    await cli(['shutdown']);
    await expect
      .poll(() => cli.wine.programs().filter((name) => /java|node/.test(name)), PATIENCE)
      .toEqual([]);
  },
);
