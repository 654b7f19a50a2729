import { expect, test } from 'vitest';
import { contractJob, targetContract } from '../support/target-contract';
import { projectOnYarn } from '../support/yarn';

const { cli, endServer } = projectOnYarn();

test('a warm session keeps its application, and an edit reaches its executors', async () => {
  const runs = [];
  for (const edition of ['second', 'first']) {
    cli.write(contractJob(edition));
    runs.push(await cli.json(['run', '--target', 'client', '--', 'print']));
    expect(runs.at(-1).stdout, runs.at(-1).stderr).toBe(`[]\ntask ${edition}\n`);
  }
  expect(runs.map(({ appId }) => appId)).toEqual([expect.stringMatching(/^application_/), runs[0].appId]);
  // The session would otherwise keep its share of the cluster.
  await cli(['shutdown']);
});

const contract = targetContract(cli, { flags: ['--target', 'cluster'], isLive: false, printsAtEnd: true });
contract.outlivesService();
contract.reportsCrash();
contract.reportsLostServer(endServer);
