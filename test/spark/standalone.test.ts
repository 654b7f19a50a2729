import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { printed } from '../support/cli';
import { eventually } from '../support/servers';
import { projectOnStandalone, warmJobs } from '../support/standalone-project';
import { targetContract } from '../support/target-contract';

// test/matrix/standalone.test.ts has a lost worker and a lost master.
const project = projectOnStandalone();
const { folder, cli, masterUrl } = project;

describe('a warm session in client mode', () => {
  const { output, runEdition, hasStarted } = warmJobs(project);

  test('keeps its executors, and each edit reaches them', async () => {
    const appId = await runEdition('one');
    for (const edition of ['two', 'three']) expect(await runEdition(edition)).toBe(appId);
    expect(appId).toMatch(/^app-/);
    expect(await cli.json(['sessions'])).toMatchObject([{ appId, holds: { executors: 1, cores: 2 } }]);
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
      masterUrl(),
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

  const contract = targetContract(cli, { flags: ['--target', 'cluster'] });
  contract.finishes();
  contract.outlivesService();
  contract.reportsCrash();
});
