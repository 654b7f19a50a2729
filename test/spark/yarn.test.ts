import { expect, test } from 'vitest';
import { targetContract } from '../support/target-contract';
import { projectOnYarn } from '../support/yarn';

// The gate has warm sessions, faults and a run that outlives the service on a standalone cluster. test/matrix has them on YARN.
const { cli } = projectOnYarn();

test('a missing conf folder is named', async () => {
  const { stderr } = await cli(['run', '--target', 'bare'], {
    env: { HADOOP_CONF_DIR: undefined, YARN_CONF_DIR: undefined },
  });
  expect(stderr).toContain('YarnSetup NOT PASSED: Neither HADOOP_CONF_DIR');
});

targetContract(cli, { flags: ['--target', 'cluster'] }).finishes();
