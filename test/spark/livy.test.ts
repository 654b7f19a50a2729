import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { cliFor, printed } from '../support/cli';
import { dependency } from '../support/maven';
import { scratchFolder, writeFiles } from '../support/scratch';
import { freePort, jarsOf, keepRunning, SPARK, sparkEnv, startJava } from '../support/servers';
import { javaJob, javaPom, sparkSql } from '../support/spark-projects';
import { contractJob, targetContract } from '../support/target-contract';

const folder = scratchFolder(afterAll);
const cli = cliFor(join(folder, 'jobs'), afterAll);
let url;

const endServer = keepRunning(async () => {
  const [home, staged, port] = [join(folder, 'livy'), join(folder, 'staged jars'), await freePort()];
  url = `http://127.0.0.1:${port}`;
  writeFiles(home, {
    'logs/.keep': '',
    'conf/livy.conf': `livy.server.host = 127.0.0.1\nlivy.server.port = ${port}\nlivy.spark.master = local[1]
livy.file.local-dir-whitelist = ${folder}\nlivy.server.csrf-protection.enabled = true\n`,
    'conf/log4j.properties': `log4j.rootCategory=INFO, console\nlog4j.appender.console=org.apache.log4j.ConsoleAppender
log4j.appender.console.layout=org.apache.log4j.SimpleLayout\n`,
  });
  const livy = await startJava({
    classpath: [join(home, 'conf'), await jarsOf(dependency('org.apache.livy:livy-server:0.7.1-incubating'))],
    main: ['org.apache.livy.server.LivyServer'],
    cwd: home,
    env: { ...sparkEnv(), LIVY_HOME: home },
    ready: 'Starting server on',
  });
  const target = { type: 'livy', url, lostAfter: 1 };
  cli.write({
    'pom.xml': javaPom([sparkSql(SPARK), dependency('com.typesafe:config:1.4.3')]),
    'sparkloop.json': JSON.stringify({
      targets: { livy: { ...target, staging: { dir: staged } }, unlisted: target },
    }),
    'note.txt': 'a note',
    ...contractJob(),
    ...javaJob(
      'Lines',
      `spark();
    System.out.println(Files.readAllLines(Paths.get(org.apache.spark.SparkFiles.get("note.txt"))) + com.typesafe.config.ConfigFactory.empty().toString());
    for (int part = 0; part < 3; part++) {
      while (!Files.exists(Paths.get(args[0] + part))) Thread.sleep(20);
      for (int line = 0; line < (part < 2 ? 150 : 5000); line++) System.out.println(part + "." + line);
    }
    Thread.sleep(600_000);`,
    ),
  });
  return livy;
});

const sessions = () => cli.json(['sessions', '--target', 'livy']);

test('a folder that the server does not allow is explained, and leaves no batch', async () => {
  const before = await sessions();
  expect(before[0]).toMatchObject({ id: 'server', detail: 'Livy 0.7.1-incubating' });
  const { failure } = await cli.json(['run', 'Contract', '--target', 'unlisted']);
  expect(failure.remedy).toContain('livy.file.local-dir-whitelist');
  expect((await sessions()).filter(({ id }) => !before.some((old) => old.id === id))).toEqual([]);
});

test('the log window is followed with no repeats, a gap is marked, and a forgotten batch ends the run', async () => {
  const lines = cli(['run', 'Lines', '--target', 'livy', '--files', 'note.txt', '--', join(folder, 'part')]);
  await printed(lines, '[a note]Config(');
  for (const [part, last] of ['0.149\n', '1.149\n', '2.4999\n'].entries()) {
    const seen = printed(lines, last);
    writeFiles(folder, { [`part${part}`]: '' });
    await seen;
  }
  const batch = (await sessions()).find(({ detail }) => detail?.startsWith('Lines-'));
  expect(batch).toMatchObject({ state: 'busy' });
  await fetch(`${url}/batches/${batch.id.split(' ')[1]}`, {
    method: 'DELETE',
    headers: { 'x-requested-by': 'test' },
  });

  const { stdout, stderr } = await lines;
  const numbered = stdout.match(/^\d\.\d+$/gm);
  expect(numbered.slice(0, 300)).toEqual(
    Array.from({ length: 300 }, (_, n) => `${Math.floor(n / 150)}.${n % 150}`),
  );
  expect(new Set(numbered).size).toBe(numbered.length);
  expect(numbered.length === 5300 || stderr.includes('Lines may be missing here')).toBe(true);
  // Livy shows the end of the process for a moment before it forgets the batch.
  expect(stderr).toMatch(/no longer knows the batch[^]*LOST|FAILED/);
});

targetContract(cli, { flags: ['--target', 'livy'] }).all(endServer);
