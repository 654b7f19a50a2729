import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { cliFor, printed } from './cli';
import { dependency, pom } from './maven';
import { callService, catalogAt } from './service';
import { repositoryRoot, scratchFolder } from './scratch';

const SOURCE = 'src/main/java/demo/Guest.java';
const original = readFileSync(join(repositoryRoot, 'test/fixtures/libra/job/Guest.java'), 'utf8');

/** What the job's "tasks" prints when every class is of one edition. */
export function tasksOutput(edition) {
  const ways = ['lambda', 'collect', 'broadcast', 'future', 'library', 'udf', 'bean', 'grouped'];
  return ways.map((way) => `${way} ${edition}\n`).join('');
}

/**
 * A project whose target "server" is at the URL that `getUrl` gives once the earlier hooks have run. Call it
 * while tests are collected. `targets` adds more of them, at the same URL.
 */
export function guestProject(getUrl, { spark = '2.13:4.0.1', targets = {}, env = {} } = {}) {
  const removals = [];
  const root = scratchFolder((remove) => removals.push(remove), {
    'pom.xml': pom({
      dependencies:
        dependency(`org.apache.spark:spark-sql_${spark}`, 'provided') +
        dependency('org.apache.commons:commons-csv:1.10.0') +
        dependency('com.h2database:h2:2.2.224'),
    }),
  });
  afterAll(() => removals.forEach((remove) => remove()));
  const cli = cliFor(root, afterAll, env);
  const edit = (edition) => cli.write({ [SOURCE]: original.replace('"first"', `"${edition}"`) });
  beforeAll(() => {
    const all = Object.entries({ server: {}, ...targets }).map(([name, settings]) => [
      name,
      { type: 'libra', url: getUrl(), ...settings },
    ]);
    cli.write({ 'sparkloop.json': JSON.stringify({ targets: Object.fromEntries(all) }) });
  });
  beforeEach(() => edit('first'));
  const call = (args, flags) => ['run', 'demo.Guest', '--target', 'server', ...flags, '--', ...args];
  return {
    cli,
    edit,
    source: join(root, SOURCE),
    start: (args, flags = []) => cli(call(args, flags)),
    run: (args, flags = []) => cli.json(call(args, flags)),
  };
}

/** Checks that the server's libraries keep no class and no setting of an earlier run, on the driver or in tasks. */
export async function expectFreshLibraries({ edit, run }) {
  for (const edition of ['first', 'second']) {
    edit(edition);
    const { stdout, stderr } = await run(['libraries']);
    const editions = `${edition} ${edition} ${edition}`;
    expect(stdout, stderr).toBe(`driver ${editions}\ntask ${editions}\n`);
  }
}

/** What must hold on any server with Libra's API. Gives the project, for more tests. */
export function libraContract(getUrl, options = {}) {
  const project = guestProject(getUrl, options);
  const { cli, edit, run, start } = project;

  test('every edit reaches the driver and the tasks, in one application', async () => {
    const first = await run(['tasks']);
    expect(first).toMatchObject({ state: 'FINISHED', exitCode: 0, stdout: tasksOutput('first') });
    edit('second');
    const second = await run(['tasks']);
    expect(second).toMatchObject({ state: 'FINISHED', stdout: tasksOutput('second'), appId: first.appId });
    const sessions = await cli.json(['sessions', '--target', 'server']);
    expect(sessions).toContainEqual(expect.objectContaining({ id: 'default', appId: first.appId }));
  });

  test('arguments, settings, pool and description arrive, and stdout is the job’s alone', async () => {
    const flags = ['--conf', 'spark.sql.shuffle.partitions=7', '--pool', 'night', '--description', 'A "try"'];
    const { stdout, stderr, exitCode } = await start(['echo', 'a é', '', '$HOME', '--x'], flags);
    expect(stdout).toBe(
      'echo|a é||$HOME|--x\n7\n+---+\n| id|\n+---+\n|  0|\n+---+\n\nnight\nA "try"\n=== STDERR ===\nno newline',
    );
    expect(stderr).toContain('to stderr\n');
    expect(exitCode).toBe(0);
  });

  test('a file reaches the tasks under its own name, as it is now', async () => {
    for (const text of ['old', 'new']) {
      cli.write({ 'rates.txt': text });
      expect((await run(['file', 'rates.txt'], ['--files', 'rates.txt'])).stdout).toBe(`${text}\n`);
    }
  });

  test('an exception comes back with its stack, its line and the output before it', async () => {
    const { stdout, stderr, exitCode } = await start(['throw']);
    const line = original.split('\n').findIndex((text) => text.includes('no such day')) + 1;
    expect({ stdout, exitCode }).toEqual({ stdout: 'before\n', exitCode: 1 });
    expect(stderr).toContain(
      `IllegalStateException: no such day\n\tat demo.Guest.main(Guest.java:${line})\n`,
    );
    expect((await cli.json(['runs']))[0].failure.location).toEqual({ file: project.source, line });
  });

  test('output is live, and two runs at once keep their own classes and output', async () => {
    const gate = join(cli.root, 'gate');
    const waiting = start(['wait', gate]);
    await printed(waiting, 'waiting\n');
    edit('other');
    expect(await run(['tasks'])).toMatchObject({ state: 'FINISHED', stdout: tasksOutput('other') });
    writeFileSync(gate, '');
    expect((await waiting).stdout).toBe(`waiting\n${tasksOutput('first')}`);
  });

  test('Stop ends a job that resists, and frees its cores', async () => {
    const hanging = start(['hang']);
    await printed(hanging, 'hanging\n');
    await cli(['stop', '--all']);
    expect((await hanging).exitCode).toBe(130);
    expect((await cli.json(['runs']))[0].state).toBe('KILLED');
    expect((await run(['tasks'])).stdout).toBe(tasksOutput('first'));
  });

  test('SQL runs statement by statement, and sees the views of a job that keeps its state', async () => {
    await run(['view'], ['--keep-state']);
    cli.write({
      'query.sql': "select ';' as a; -- one\nselect max(id) + 40 from kept;\ndrop view kept;\nselect nope",
    });
    const { state, stdout, failure } = await cli.json(['run', 'query.sql', '--target', 'server']);
    expect(stdout).toMatch(/;[^]*42/);
    expect(state).toBe('FAILED');
    expect(failure.message).toContain('`nope`');
  });

  test('the catalog lists more views than one reply holds, with their columns and rows', async () => {
    const names = Array.from({ length: 22 }, (_, n) => `${n < 11 ? 'a' : 'b'}${n}`).sort();
    const values = "9007199254740993 n, 'x,\\ny]' text, string(null) nothing, named_struct('d', 1.50) nested";
    const onServer = (statement) => cli(['sql', names.map(statement).join(';'), '--target', 'server']);
    await onServer((name) => `create temp view ${name} as select ${values}`);
    onTestFinished(() => onServer((name) => `drop view ${name}`));
    const owner = { target: 'server' };
    expect(await catalogAt(cli, owner)).toEqual([
      ...names.map((name) => `view ${name}`),
      'catalog spark_catalog',
    ]);
    expect(await catalogAt(cli, owner, 'view', 'a1')).toEqual([
      'bigint n',
      'string text',
      'string nothing',
      'struct<d:decimal(3,2)> nested',
    ]);
    const { rows } = await callService(cli, 'preview', {
      subject: { kind: 'table', owner, path: ['a1'] },
      limit: 5,
    });
    expect(rows).toEqual([['9007199254740993', 'x,\ny]', null, '{"d":1.50}']]);
  });

  return project;
}

/** What the launcher guards a shared JVM against, on whichever server it runs. */
export function launcherContract(project) {
  const { cli, edit, run, start } = project;

  async function expectServerWhole() {
    expect(await run(['look'])).toMatchObject({ state: 'FINISHED', stdout: '[false, false, null, null]\n' });
  }

  test('each run has its own JDBC driver', async () => {
    for (const edition of ['first', 'second']) {
      edit(edition);
      expect(await run(['jdbc'])).toMatchObject({ state: 'FINISHED', stdout: `${edition}\n` });
    }
  });

  test('no way of stopping Spark stops the server', async () => {
    expect(await run(['stop'])).toMatchObject({ state: 'FINISHED', stdout: 'refused by reflection\n' });
    await expectServerWhole();
  });

  test.each([
    ['system', 'FAILED', 3, 'before\nhook\n'],
    ['zero', 'FINISHED', 0, 'before\nhook\n'],
    ['halt', 'FAILED', 3, 'before\n'],
    ['reference', 'FAILED', 3, 'before\nhook\n'],
    ['reflection', 'FAILED', 3, 'before\nhook\n'],
    ['scala', 'FAILED', 3, 'before\nhook\n'],
    ['thread', 'FAILED', 3, 'before\nhook\n'],
    ['task', 'FAILED', 3, 'before\nhook\n'],
  ])('exit by %s ends the job, with no catch or finally block', async (how, state, exitCode, stdout) => {
    expect(await run(['exit', how])).toMatchObject({ state, exitCode, stdout });
  });

  test('a job leaves no view, cached data, setting or property', async () => {
    expect((await run(['leave'])).stdout).toBe('3\n');
    await expectServerWhole();
  });

  test('libraries remember no class and no setting of an earlier run', () => expectFreshLibraries(project));

  test('Stop ends a streaming query', async () => {
    const streaming = start(['stream']);
    await printed(streaming, 'batch first\n');
    await cli(['stop', '--all']);
    expect((await streaming).exitCode).toBe(130);
  });
}
