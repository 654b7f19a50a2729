import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { sparkDistribution } from '../../scripts/installs';
import { cliFor } from '../support/cli';
import { attach, portOf } from '../support/jdb';
import { isRunning } from '../support/processes';
import { scratchFolder } from '../support/scratch';
import { eventually } from '../support/servers';
import { javaJob, javaPom, SPARKS, sparkSql } from '../support/spark-projects';

const root = scratchFolder(afterAll, {
  'pom.xml': javaPom([sparkSql(SPARKS[0])]),
  ...javaJob(
    'Job',
    `int factor = 21;
    System.out.println(sc().parallelize(Arrays.asList(2), 1).map(n -> {
      return n * factor;
    }).first());`,
  ),
  ...javaJob('Endless', 'Files.createFile(Paths.get("started")); Thread.sleep(600_000);'),
});
const cli = cliFor(root, afterAll);

async function startWaiting(args = ['Job'], options = {}) {
  const running = cli(['run', '--debug', ...args], options);
  return { running, port: await portOf(running) };
}

test.for([
  ['jar-class', {}],
  ['jar', { SPARK_HOME: sparkDistribution(SPARKS[0].version) }],
])('in %s mode, breakpoints in main and in a task both hit', async ([mode, env]) => {
  // The timeout would end the run long before Spark is up, if it held under a debugger.
  const { running, port } = await startWaiting(['Job', '--mode', mode, '--timeout', '0.01'], { env });
  const probe = connect(port, '127.0.0.1').resume();
  await once(probe.end('GET / HTTP/1.1\r\n\r\n'), 'close');

  const { ask } = await attach(port);
  await ask('stop at jobs.Job:6', 'Deferring');
  await ask('stop at jobs.Job:7', 'Deferring');
  expect(await ask('cont', 'bci=')).toMatch(/"thread=main", jobs\.Job\.main\(\), line=6/);
  await ask('print factor', 'factor = 21');
  expect((await cli.json(['runs']))[0]).not.toHaveProperty('awaitsDebugger');
  expect(await ask('cont', 'bci=')).toMatch(/Executor task launch worker.*jobs\.Job\.lambda.*line=7/);
  await ask('cont', 'The application exited');
  expect(await running).toMatchObject({ exitCode: 0, stdout: '42\n' });
});

test('a debugger that dies at a breakpoint leaves the job running', async () => {
  const { running, port } = await startWaiting();
  const { jdb, ask } = await attach(port);
  await ask('stop at jobs.Job:6', 'Deferring');
  await ask('cont', 'bci=');
  jdb.kill('SIGKILL');
  expect(await running).toMatchObject({ exitCode: 0, stdout: '42\n' });
});

test('a stop ends a JVM that waits, and closes its port', async () => {
  const { running, port } = await startWaiting();
  running.kill('SIGINT');
  expect(await running).toMatchObject({ exitCode: 130, stderr: expect.not.stringContaining('did not stop') });
  await expect(once(connect(port, '127.0.0.1'), 'connect')).rejects.toThrow('ECONNREFUSED');
});

test('a JVM that waits ends with a service that is killed', async () => {
  // A job that ends by itself would take the JVM with it, whatever Sparkloop did.
  const { running } = await startWaiting(['Endless']);
  const service = cli.service().pid;
  const { stdout: pids } = await execa('pgrep', ['-P', String(service), '-f', 'jdwp'], { lines: true });
  expect(pids).toHaveLength(1);
  const jvm = Number(pids[0]);
  onTestFinished(() => void (isRunning(jvm) && process.kill(jvm, 'SIGKILL')));
  expect(isRunning(jvm)).toBe(true);

  process.kill(service, 'SIGKILL');
  await running;
  const hasStarted = () => existsSync(join(root, 'started'));
  await eventually(() => !isRunning(jvm) || hasStarted()).toBe(true);
  expect(hasStarted()).toBe(false);
});

test('a driver on a server is refused, with the reason', async () => {
  const refused = await cli(['run', 'Job', '--debug', '--master', 'yarn', '--deploy-mode', 'cluster']);
  expect(refused).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("out of a debugger's reach"),
  });
});
