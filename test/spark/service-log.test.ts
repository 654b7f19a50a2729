import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { cliFor } from '../support/cli';
import { scratchFolder, writeFiles } from '../support/scratch';

// The folder has no Spark, so the run fails before any JVM is needed.
test('the log that doctor names says what the service did, and holds nothing that it was given', async () => {
  const cli = cliFor(scratchFolder(onTestFinished), onTestFinished, { PLAIN_NAME: 'hunter2' });
  const run = await cli.json(['sql', "select 'hunter2'", '--conf', 'spark.plain=hunter2']);
  expect(run).toMatchObject({ kind: 'sql', state: 'FAILED' });
  const { token, pid } = cli.service();
  await cli(['shutdown']);

  const file = join(cli.stateFolder(), 'service.log');
  expect((await cli(['doctor'])).stdout).toContain(file);
  const log = readFileSync(file, 'utf8');
  expect(log.split('\n').map((line) => line.replace(/^\S+ INFO /, ''))).toEqual(
    expect.arrayContaining([
      expect.stringContaining(`as process ${pid} on Node`),
      'A client calls startRuns.',
      'Run 1 (SQL, sql, jar-class on local) is QUEUED.',
      'Run 1 is FAILED, with exit code 1.',
      'The service is ending, because a client asked it to.',
      'The service has ended.',
    ]),
  );
  expect(log).not.toContain('hunter2');
  expect(log).not.toContain(token);
});

test('a bug report has doctor and the end of the logs, with secrets masked', async () => {
  const cli = cliFor(scratchFolder(onTestFinished), onTestFinished);
  await cli(['sql', 'select 1']);
  const lines = [
    'the first line',
    ...Array(100).fill('filler'),
    'url=jdbc:x://me:hunter2@db password=hunter2',
  ];
  writeFiles(cli.stateFolder(), { 'sessions/a1.log': lines.join('\n') });
  const { stdout, exitCode } = await cli(['bug-report']);
  expect(stdout).toMatch(/on Node[^]*PROBLEM[^]*Run 1 is FAILED[^]*me:\*+@db password=\*+\n/);
  expect(stdout).not.toMatch(/hunter2|the first line/);
  expect(exitCode).toBe(0);
});
