import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { cliFor, printed } from '../support/cli';
import { sparkDistribution } from '../../scripts/installs';
import { writeJar } from '../support/jars';
import { libraContract } from '../support/libra-contract';
import { repositoryRoot, scratchFolder } from '../support/scratch';
import { apiAt, startServe } from '../support/serve';
import { QUICK_START } from '../support/quick-jvm';

const LOCAL_TIME = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d+$/);
const PATIENT = { timeout: 120_000, interval: 200 };

// A server often runs with no locale. Java can then open only paths in ASCII.
const cli = cliFor(scratchFolder(afterAll), afterAll, { LC_ALL: 'C' }, { homeName: 'my home' });
const editions = {};
let server, api;

beforeAll(async () => {
  const home = sparkDistribution('4.0.1');
  const source = readFileSync(join(repositoryRoot, 'test/fixtures/serve/Job.java'), 'utf8');
  for (const edition of ['first', 'second']) {
    const folder = join(cli.root, edition);
    cli.write({ [`${edition}/Job.java`]: source.replace('"first"', `"${edition}"`) });
    await execa('javac', [`-J${QUICK_START}`, '-proc:none', '-cp', join(home, 'jars/*'), 'Job.java'], {
      cwd: folder,
    });
    const entries = { 'Job.class': readFileSync(join(folder, 'Job.class')) };
    editions[edition] = readFileSync(await writeJar(join(folder, 'job.jar'), entries));
  }
  mkdirSync(join(cli.root, 'jars'));
  build('first');
  server = await startServe(cli, ['--no-auth', '--max-sessions', '2'], { SPARK_HOME: home });
  api = apiAt(server.url);
});

afterAll(async () => {
  server?.process.kill();
  await server?.process;
});

afterEach(async () => {
  build('first');
  await api.call('DELETE', '/sessions/other?force=true');
});

const build = (edition) => writeFileSync(join(cli.root, 'jars/job.jar'), editions[edition]);
const job = (...args) => ({ kind: 'jar-class', filePath: 'jars/job.jar', mainClass: 'Job', args });
const sql = (code, session) => api.statement({ code }, session);
const appId = async () => (await api.get('/health')).spark.applicationId;

describe("Libra's routes", () => {
  test('health and sessions have its fields', async () => {
    const { spark, ...health } = await api.get('/health');
    expect(health).toMatchObject({ status: 'UP', service: 'whereq-libra' });
    expect(spark).toEqual({
      activeSessions: '1',
      applicationId: expect.stringMatching(/^local-\d+$/),
      version: '4.0.1',
      master: 'local[2]',
      status: 'CONNECTED',
    });
    const session = {
      sessionId: 'default',
      appId: spark.applicationId,
      state: 'RUNNING',
      master: 'local[2]',
      sparkVersion: '4.0.1',
      createdAt: LOCAL_TIME,
      lastActivity: LOCAL_TIME,
    };
    expect(await api.get('/sessions')).toEqual([session]);
    expect(await api.get('/sessions/default')).toEqual(session);
  });

  test('SQL has its form', async () => {
    expect(await sql('select 1 a, "é" b')).toEqual({
      jobId: expect.stringMatching(/^[\da-f-]{36}$/),
      sessionId: 'default',
      state: 'SUCCESS',
      result: 'Schema: struct<a:int,b:string>\n\n[1,é]\n\nTotal rows: 1',
      error: null,
      startedAt: LOCAL_TIME,
      completedAt: LOCAL_TIME,
      executionTimeMs: expect.any(Number),
    });
    expect((await sql('select * from range(20);')).result).toMatch(/\[19]\n\nTotal rows: 20$/);
    expect((await sql('select * from range(21)')).result).toMatch(/\[19]\n\n\.\.\. showing 20 of 21 rows$/);
    expect(await sql('selec')).toMatchObject({
      state: 'FAILED',
      result: null,
      error: expect.stringMatching(/^\s*\[PARSE_SYNTAX_ERROR]/),
    });
    expect((await sql('select 1 / (99 - id) from range(100)')).error).toContain('DIVIDE_BY_ZERO');
  });

  test('a jar that is rebuilt in its place runs as it is now, in tasks too', async () => {
    for (const edition of ['second', 'first']) {
      build(edition);
      expect(await api.statement(job('echo', 7, true))).toMatchObject({
        state: 'SUCCESS',
        result: `=== STDOUT ===\n${edition}\n\n=== STDERR ===\necho|7|true\n\n`,
      });
    }
    const missing = await api.statement({ ...job(), mainClass: 'no.Such' });
    expect(missing).toMatchObject({ state: 'FAILED', result: null, error: 'no.Such' });
  });

  test('an exception, a stop and an exit end the job alone', async () => {
    const before = await appId();
    expect(await api.statement(job('throw'))).toMatchObject({
      state: 'FAILED',
      result: expect.stringMatching(/^=== STDOUT ===\nfirst\n/),
      error: expect.stringMatching(/^java.lang.IllegalStateException: no such day\n\tat Job.main/),
    });
    expect((await api.statement(job('stop'))).state).toBe('SUCCESS');
    expect((await api.statement(job('exit'))).error).toBe('JAR execution failed with exit code: 3\nfirst\n');
    const body = { jarPath: 'jars/job.jar', mainClass: 'Job', args: ['stop'], executionMode: 'IN_JVM' };
    expect(await api.post('/spark/jobs/submit/jar', body)).toEqual({
      status: 'SUCCESS',
      output: '=== STDOUT ===\nfirst\n\n',
      errorMessage: null,
      executionTimeMs: expect.any(Number),
    });
    expect(await appId()).toBe(before);
  });

  test('a setting for resources moves a job to spark-submit', async () => {
    const { jobId, ...reply } = await api.statement({
      ...job('throw'),
      sparkConfig: { 'spark.driver.memory': '600m' },
    });
    expect(reply).toMatchObject({ state: 'FAILED', result: null });
    expect(reply.error).toMatch(/^JAR execution failed with exit code: 1\n[^]*first\n[^]*no such day/);
    expect((await api.get(`/runs/${jobId}`)).appId).not.toBe(await appId());
  });

  test('Python runs inline and from a file', async () => {
    cli.write({ 'job.py': 'import sys\nprint(sys.argv[1:])\nsys.exit(4)\n' });
    const failed = await api.statement({ kind: 'python-file', filePath: 'job.py', args: ['a b'] });
    expect(failed.error).toMatch(/^Python job failed with exit code: 4\n[^]*\['a b']\n/);
    const inline = await api.post('/spark/jobs/submit/python', {
      pythonCode: 'import pyspark\nprint(pyspark.__version__)',
    });
    expect(inline).toMatchObject({ status: 'SUCCESS', output: expect.stringContaining('4.0.1\n') });
  });

  test('a session keeps its views, functions and cached data, and shares none', async () => {
    await sql('create temp view from_sql as select 1');
    await api.statement(job('keep'));
    build('second');
    expect((await sql('select edition(), count(*) from from_jar, from_sql')).result).toContain('[first,3]');
    build('first');
    expect((await sql('explain select * from from_jar')).result).toContain('InMemoryTableScan');
    expect((await sql('select * from from_sql', 'other')).error).toContain('TABLE_OR_VIEW_NOT_FOUND');
    expect((await sql('select 1', 'third')).error).toBe('Maximum sessions limit reached: 2');
    expect((await api.call('GET', '/sessions/third')).status).toBe(429);
    await sql('drop view from_jar; drop view from_sql');
  });

  test('a deleted session lets its statement finish, unless it is forced', async () => {
    const gate = join(cli.root, 'deleted');
    const start = async (...args) =>
      (await api.post('/runs', { ...job(...args), pool: 'default', sessionId: 'other' })).id;
    const [finishing, endless] = [await start('pool', gate), await start('pool', 'never')];
    for (const id of [finishing, endless]) {
      const { run, stderr } = await api.follow(id, { until: 'default 1' });
      expect(run.state, `${run.error}\n${stderr}`).toBe('RUNNING');
    }

    expect((await api.call('DELETE', '/sessions/other')).status).toBe(204);
    expect(await api.get('/sessions')).toMatchObject([{ sessionId: 'default' }]);
    writeFileSync(gate, '');
    expect((await api.follow(finishing)).run.state).toBe('FINISHED');
    await api.call('DELETE', '/sessions/other?force=true');
    const killed = await api.get(`/runs/${endless}`);
    expect(killed.state, JSON.stringify(killed)).toBe('KILLED');
  });
});

describe('runs', () => {
  test('go on at once, each in its pool and with its own output, which resumes from an offset', async () => {
    const gate = join(cli.root, 'gate');
    const runs = [];
    for (const [edition, pool, weight] of [
      ['first', 'high-priority', 3],
      ['second', 'interactive', 2],
    ]) {
      const { filePath } = (await api.call('PUT', '/uploads/job.jar', editions[edition])).json;
      const { id } = await api.post('/runs', { ...job('pool', gate), filePath, pool });
      const { stdout, next } = await api.follow(id, { until: `${weight}\n` });
      expect(stdout).toBe(`${edition}\n${pool} ${weight}\n`);
      runs.push({ id, next, pool });
    }
    expect(await api.get('/runs?limit=2')).toMatchObject([{ state: 'RUNNING' }, { state: 'RUNNING' }]);
    writeFileSync(gate, '');
    for (const { id, next, pool } of runs) {
      expect(await api.follow(id, { from: next })).toMatchObject({
        stdout: `left ${pool}\n`,
        run: { state: 'FINISHED', exitCode: 0, pool },
      });
    }
  });

  test('a setting goes with its statement, even if another that sets it ends later', async () => {
    const key = 'spark.sql.shuffle.partitions';
    const gate = (id) => join(cli.root, `setting-${id}`);
    for (const id of ['7', '8']) {
      await api.post('/runs', { ...job('pool', gate(id)), id, pool: 'default', sparkConfig: { [key]: id } });
      await api.follow(id, { until: 'default 1' });
    }
    expect((await sql(`set ${key}`)).result).toContain(`[${key},7]`);
    writeFileSync(gate('7'), '');
    await api.follow('7');
    writeFileSync(gate('8'), '');
    expect((await api.follow('8')).notice).toContain(`${key} is ignored`);
    expect((await sql(`set ${key}`)).result).toContain(`[${key},200]`);
  });

  test('a cancel ends the work, and the reply that waits for it', async () => {
    const reply = api.statement({ ...job('spin'), description: 'spin' });
    await expect.poll(async () => (await api.get('/runs'))[0].description, PATIENT).toBe('spin');
    const [{ id }] = await api.get('/runs');
    await api.follow(id, { until: 'spinning' });
    await api.post(`/runs/${id}/cancel`);
    expect(await reply).toMatchObject({ jobId: id, state: 'FAILED', error: 'The statement was cancelled.' });
    expect((await api.get(`/runs/${id}`)).state).toBe('KILLED');
  });

  test('a JVM that dies fails its statement, and the next gets a new one', async () => {
    const before = await appId();
    const { id } = await api.post('/runs', job('pid'));
    const { stdout } = await api.follow(id, { until: '.' });
    process.kill(Number(/pid (\d+)/.exec(stdout)[1]), 'SIGKILL');
    expect((await api.follow(id)).run).toMatchObject({
      state: 'FAILED',
      error: expect.stringContaining('SIGKILL'),
    });
    expect((await api.get('/health')).spark).toMatchObject({ status: 'STARTING', applicationId: null });
    expect((await sql('select 1')).state).toBe('SUCCESS');
    expect(await appId()).toMatch(/^local-/);
    expect(await appId()).not.toBe(before);
  });
});

// The gate has the launcher's guards on Libra. test/matrix has them on this server too.
describe('as the target of the CLI', () => {
  const { cli: client, start } = libraContract(() => server.url);

  test('jar mode has the job’s libraries, live output and Stop', async () => {
    const hanging = start(['library', 'hang'], ['--mode', 'jar']);
    await printed(hanging, 'hanging\n');
    await client(['stop', '--all']);
    expect(await hanging).toMatchObject({ exitCode: 130, stdout: expect.stringMatching(/^library first\n/) });
    expect((await api.get('/runs'))[0]).toMatchObject({ kind: 'jar', state: 'KILLED' });
  });
});

test('--spark fetches a Spark, a token is made, an idle session goes, and a signal ends it all', async () => {
  const { process, url, token } = await startServe(cli, ['--spark', '3.5.6', '--idle-timeout', '1']);
  onTestFinished(() => void process.kill());
  const { get } = apiAt(url, { authorization: `Bearer ${token}` });
  expect((await apiAt(url).call('GET', '/health')).status).toBe(401);
  const { stdout } = await cli(['sql', 'select version()', '--target', url], {
    env: { SPARKLOOP_TOKEN: token },
  });
  expect(stdout).toMatch(/^\|3\.5\.6 /m);
  expect((await get('/sessions/brief')).state).toBe('RUNNING');
  await expect.poll(() => get('/sessions'), PATIENT).toMatchObject([{ sessionId: 'default' }]);
  process.kill();
  expect((await process).exitCode).toBe(0);
});
