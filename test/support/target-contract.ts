import { expect, test } from 'vitest';
import { printed } from './cli';
import { eventually } from './servers';
import { javaJob } from './spark-projects';

export const ARGUMENTS = ['two words', '"quoted" ${HOME} #', '--dash'];

/** The job for targets that call a main. Its first argument says what it does. */
export const contractJob = (edition = 'first') =>
  javaJob(
    'Contract',
    `if (args[0].equals("fail")) { spark().stop(); throw new IllegalStateException("no good"); }
    System.out.println(Arrays.asList(args).subList(1, args.length));
    System.out.println(sc().parallelize(Arrays.asList(1), 1).map(n -> "task ${edition}").first());
    if (args[0].equals("hang")) { System.out.println("hanging"); Thread.sleep(600_000); }
    spark().stop();`,
  );

/**
 * What every target must do, against its real server. Each function adds one test. `output` is what a run with
 * ARGUMENTS prints, and `endServer` comes from `keepRunning`.
 */
export function targetContract(cli, { flags, output, isLive = true, printsAtEnd = false }) {
  const run = (...args) => cli.json(['run', 'Contract', ...flags, '--', ...args]);
  const newest = async () => (await cli.json(['runs']))[0];

  const finishes = () =>
    test('a job finishes, with its arguments and its output', async () => {
      const { state, stdout, stderr, exitCode, transitions } = await run('print', ...ARGUMENTS);
      expect({ state, exitCode }, stderr).toEqual({ state: 'FINISHED', exitCode: 0 });
      expect(stdout).toBe(output ?? `[${ARGUMENTS.join(', ')}]\ntask first\n`);
      expect(transitions.map(({ state }) => state)).toEqual(
        expect.arrayContaining(['BUILDING', 'SUBMITTED', 'FINISHED']),
      );
    });

  const outlivesService = () =>
    test('a run outlives the service, is picked up with no line repeated, and stays stopped', async () => {
      const hanging = cli(['run', 'Contract', ...flags, '--', 'hang']);
      await printed(hanging, isLive ? 'hanging\n' : 'RUNNING');
      const { id } = await newest();
      await cli(['shutdown']);
      const before = await hanging;
      await eventually(async () => (await newest()).state).toBe('RUNNING');
      expect((await cli(['stop', id])).stdout).toContain('is KILLED');
      if (!printsAtEnd) expect((await cli(['logs', id])).stdout).toBe(before.stdout);
      await cli(['shutdown']);
      expect(await newest()).toMatchObject({ id, state: 'KILLED', exitCode: 130 });
    });

  const reportsCrash = () =>
    test('a crash after the context has stopped is a failure, with its cause', async () => {
      const { state, exitCode, failure, stderr } = await run('fail');
      expect({ state, exitCode }, stderr).toEqual({ state: 'FAILED', exitCode: 1 });
      expect(failure.message).toContain('no good');
    });

  const reportsLostServer = (endServer) =>
    test('a server that goes away leaves the run LOST, and it is not tried again', async () => {
      const hanging = cli(['run', 'Contract', ...flags, '--retries', '2', '--', 'hang']);
      await printed(hanging, 'RUNNING');
      await endServer();
      const { exitCode, stderr } = await hanging;
      expect(exitCode).toBe(1);
      expect(stderr).toMatch(/UNKNOWN[^]*may still be running[^]*LOST/);
      expect((await newest()).attempt).toBeUndefined();
    });

  const all = (endServer) => {
    finishes();
    outlivesService();
    reportsCrash();
    reportsLostServer(endServer);
  };

  return { finishes, outlivesService, reportsCrash, reportsLostServer, all };
}
