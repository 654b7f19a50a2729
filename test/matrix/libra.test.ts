import { describe, expect, test } from 'vitest';
import { printed } from '../support/cli';
import { expectFreshLibraries, guestProject, tasksOutput } from '../support/libra-contract';
import { libraServer } from '../support/libra-server';

describe('Spark 3.5 with Kryo and an executor in another process', () => {
  const conf = { 'spark.serializer': 'org.apache.spark.serializer.KryoSerializer' };
  const url = libraServer({ spark: '3.5.6', master: 'local-cluster[1,2,1024]', conf });
  const { cli, edit, run, start } = guestProject(url, { spark: '2.12:3.5.6' });

  test('libraries on the executor remember nothing of an earlier run', () =>
    expectFreshLibraries({ edit, run }));

  test('edits reach the executor, which outlives an exit and a task that resists Stop', async () => {
    const first = await run(['tasks']);
    expect(first.stdout, first.stderr).toBe(tasksOutput('first'));
    expect((await run(['exit', 'task'])).stdout).toContain('The job called System.exit(3) in a task.');
    const hanging = start(['hang']);
    await printed(hanging, 'hanging\n');
    await cli(['stop', '--all']);
    expect((await hanging).exitCode).toBe(130);
    edit('second');
    expect((await run(['tasks'])).stdout).toBe(tasksOutput('second'));
  });
});
