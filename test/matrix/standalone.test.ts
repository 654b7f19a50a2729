import { afterAll, describe, expect, test } from 'vitest';
import { eventually } from '../support/servers';
import { projectOnStandalone, warmJobs } from '../support/standalone-project';
import { contractJob, targetContract } from '../support/target-contract';

const project = projectOnStandalone();
const { cli, endServer, replaceWorker } = project;

describe('a warm session in client mode', () => {
  const { runEdition, hasStarted, letGo } = warmJobs(project);
  // The session would hold the cores that a driver in the cluster needs.
  afterAll(() => cli(['shutdown']));

  test('gets an edit to its executors where a run takes over the state of the last', async () => {
    const appId = await runEdition('one');
    cli.write(contractJob('kept'));
    await cli(['sql', 'create temp view v as select 1', '--target', 'client']);
    const ran = await cli.json(['run', 'Contract', '--target', 'client', '--keep-state', '--', 'print']);
    expect(ran, ran.stderr).toMatchObject({ stdout: '[]\ntask kept\n', appId });
  });

  test('outlives a worker that is killed in the middle of a task', async () => {
    const appId = await runEdition('one');
    const slow = cli.json(['run', 'Slow', '--target', 'client']);
    await eventually(hasStarted).toBe(true);
    await replaceWorker(letGo);
    expect(await slow).toMatchObject({ state: 'FINISHED', stdout: 'done\n', appId });
    expect(await runEdition('two')).toBe(appId);
  });
});

targetContract(cli, { flags: ['--target', 'cluster'] }).reportsLostServer(endServer);
