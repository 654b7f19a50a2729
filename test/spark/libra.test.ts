import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { printed } from '../support/cli';
import { launcherContract, libraContract, tasksOutput } from '../support/libra-contract';
import { libraServer } from '../support/libra-server';
import { scratchFolder } from '../support/scratch';

describe('Libra', () => {
  const url = process.env.LIBRA_URL;
  const copied = scratchFolder(afterAll);
  const project = libraContract(libraServer({ url }), {
    targets: {
      plain: { launcher: false },
      // The stand-in runs in ASCII, in which Java cannot give spark-submit the path of the tests' home.
      ascii: { staging: { dir: join(copied, 'my jars') } },
      copied: { staging: { copy: ['cp', '{file}', '{serverPath}'], serverDir: copied } },
      unseen: { staging: { dir: join(copied, 'here'), serverDir: '/no/such/folder' } },
    },
  });
  const { cli, edit, run, start } = project;
  launcherContract(project);

  test('with no way back, the output comes in the reply', async () => {
    const { state, stdout, stderr } = await run(['exit', 'system'], ['--target', 'copied']);
    expect({ state, stdout }).toEqual({ state: 'FAILED', stdout: 'before\nhook\n' });
    expect(stderr).toContain('Output comes when the job ends');
  });

  test('runs with no way back each get their own report, although Libra mixes up its replies', async () => {
    const names = ['a', 'b', 'c', 'd'];
    const runs = await Promise.all(names.map((name) => run(['edition', name], ['--target', 'copied'])));
    expect(runs.map(({ state, stdout }) => [state, stdout])).toEqual(
      names.map((name) => ['FINISHED', `first${name}\n`]),
    );
  });

  test('a folder that the server does not see is explained', async () => {
    const { state, failure } = await run(['edition'], ['--target', 'unseen']);
    expect(state).toBe('FAILED');
    expect(failure.message).toContain('does not see /no/such/folder/');
    expect(failure.remedy).toContain('"serverDir"');
  });

  test('jar mode has the job’s libraries, live output and Stop', async () => {
    const hanging = start(['library', 'hang'], ['--mode', 'jar', '--target', 'ascii']);
    await printed(hanging, 'hanging\n');
    await cli(['stop', '--all']);
    const { stdout, stderr, exitCode } = await hanging;
    expect(stdout).toMatch(/^library first\n(hanging\n)+$/);
    expect(stderr).not.toContain(' INFO ');
    expect(exitCode).toBe(130);
  });

  test.each(['server', 'copied'])('a Python file gets its arguments and exit code on %s', async (target) => {
    const source = '# coding: latin-1\nimport sys\nprint(ascii("é"), sys.argv[1:])\nsys.exit(4)\n';
    cli.write({ 'job.py': Buffer.from(source, 'latin1') });
    const { stdout, exitCode } = await cli(['run', 'job.py', '--target', target, '--', 'a "b"']);
    expect({ stdout, exitCode }).toEqual({ stdout: `'\\xe9' ['a "b"']\n`, exitCode: 4 });
  });

  // A real Libra is stale only when the same thread serves both, and would keep the old jar for its other users.
  test.skipIf(url)('the plain jar is stale, and the launcher is not, even after it', async () => {
    const plain = ['--target', 'plain'];
    expect((await run(['edition'], plain)).stdout).toBe('first\n');
    edit('second');
    const stale = await run(['edition'], plain);
    expect(stale).toMatchObject({ state: 'FINISHED', stdout: 'first\n' });
    expect(stale.stderr).toContain('may run the classes of an earlier jar');
    expect((await run(['tasks'])).stdout).toBe(tasksOutput('second'));
  });
});
