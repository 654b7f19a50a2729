import { join } from 'node:path';
import { afterAll, beforeEach, expect, test } from 'vitest';
import { cliFor } from '../support/cli';
import { dependency } from '../support/maven';
import { scratchFolder, writeFiles } from '../support/scratch';
import { eventually, freePort, jarsOf, keepRunning, startJava } from '../support/servers';
import { javaPom } from '../support/spark-projects';
import { ARGUMENTS, targetContract } from '../support/target-contract';

const SERVER = ['io.snappydata:spark-jobserver_2.11:0.6.2.11', 'org.apache.spark:spark-core_2.11:2.1.3'];

const folder = scratchFolder(afterAll);
const cli = cliFor(join(folder, 'jobs'), afterAll);
const flags = ['--target', 'snappy'];

const job = (edition) => ({
  'src/main/java/jobs/Contract.java': `package jobs;
import com.typesafe.config.Config; import java.util.*; import org.apache.spark.api.java.JavaSparkContext;
public class Contract extends Base {
  public Object runJob(JavaSparkContext context, Config config) {
    List<String> args = config.getStringList("args");
    if (args.get(0).equals("fail")) throw new IllegalStateException("no good");
    if (args.get(0).equals("setting")) return config.getString("in.put") + config.getInt("count") + config.getIntList("list") + org.h2.Driver.class.getName();
    while (args.get(0).equals("hang") && !context.sc().isStopped()) java.util.concurrent.locks.LockSupport.parkNanos(50_000_000);
    return args.subList(1, args.size()) + " ${edition} " + context.parallelize(args).count();
  }
}`,
  'src/main/java/jobs/Base.java': `package jobs;
public abstract class Base extends spark.jobserver.JavaSparkJob {
  public String invalidate(org.apache.spark.api.java.JavaSparkContext context, com.typesafe.config.Config config) {
    return config.hasPath("args") ? null : "it needs arguments";
  }
}`,
});

const endServer = keepRunning(async () => {
  const [home, port] = [join(folder, 'server'), await freePort()];
  writeFiles(home, {
    'server.conf': `spark.master = "local[1]"
spark.jobserver { port = ${port}, bind-address = "127.0.0.1", filedao.rootdir = "${home}/jobs", datadao.rootdir = "${home}/data" }
spark.context-settings { spark.ui.enabled = false, spark.driver.allowMultipleContexts = true }`,
    'log4j.properties': `log4j.rootCategory=INFO, console\nlog4j.appender.console=org.apache.log4j.ConsoleAppender
log4j.appender.console.layout=org.apache.log4j.SimpleLayout\n`,
  });
  const server = await startJava({
    classpath: [home, await jarsOf(SERVER.map((name) => dependency(name)).join(''))],
    main: ['spark.jobserver.JobServer', 'server.conf'],
    cwd: home,
    ready: 'Bound to',
  });
  cli.write({
    'pom.xml': javaPom(SERVER.map((name) => dependency(name, 'provided'))),
    'sparkloop.json': JSON.stringify({
      targets: { snappy: { type: 'jobserver', url: `http://127.0.0.1:${port}`, lostAfter: 1 } },
    }),
    'src/main/java/jobs/Plain.java':
      'package jobs; public class Plain { public static void main(String[] args) {} }',
  });
  return server;
});

beforeEach(() => cli.write(job('first')));

const contexts = async () => (await cli.json(['sessions', ...flags])).slice(1).map(({ id }) => id);

test('a job with no main is found, and runs only on a JobServer', async () => {
  expect((await cli.json(['jobs'])).map(({ name }) => name)).toEqual(['Contract', 'Plain']);
  expect((await cli(['run', 'Contract'])).stderr).toContain('a target of the type "jobserver"');
});

test('a class that is not a job is refused before it is sent', async () => {
  const { failure, transitions } = await cli.json(['run', 'Plain', ...flags]);
  expect(failure.message).toBe('jobs.Plain is not a job that a JobServer can run.');
  expect(transitions.map(({ state }) => state)).not.toContain('SUBMITTED');
});

test("the job's own refusal is the reason, and the run's context goes", async () => {
  expect((await cli.json(['run', 'Contract', ...flags])).failure.message).toBe(
    'The job refused its input: it needs arguments',
  );
  await eventually(contexts).toEqual([]);
});

test('settings stay text, and packages reach the job', async () => {
  const text = 'jdbc:h2://x?a=1,b=${HOME} # "é" \\';
  const settings = [`in.put=${text}`, 'count=7', 'list=[1, 2]'].flatMap((setting) => ['--conf', setting]);
  const ran = await cli.json([
    'run',
    'Contract',
    ...flags,
    ...settings,
    '--packages',
    'com.h2database:h2:2.2.224',
    '--',
    'setting',
  ]);
  expect(ran.result, ran.stderr).toBe(`${text}7[1, 2]org.h2.Driver`);
});

test('a named context is made, used and stopped', async () => {
  await eventually(contexts).toEqual([]);
  expect((await cli(['start-session', 'mine', ...flags])).stdout).toBe('mine\n');
  expect((await cli(['start-session', 'mine', ...flags])).stderr).toContain('exists');
  expect(await contexts()).toEqual(['mine']);
  const ran = await cli.json(['run', 'Contract', ...flags, '--context', 'mine', '--', 'print']);
  expect(ran, ran.stderr).toMatchObject({ result: '[] first 1', sessionId: 'mine' });
  await cli(['stop-session', 'mine', ...flags]);
  await eventually(contexts).toEqual([]);
  expect((await cli(['run', 'Contract', ...flags, '--context', 'mine', '--', 'print'])).stderr).toContain(
    'context mine not found',
  );
});

test('an edit reaches the next run', async () => {
  for (const edition of ['first', 'second']) {
    cli.write(job(edition));
    expect((await cli(['run', 'Contract', ...flags, '--', 'print'])).stdout).toBe(`[] ${edition} 1\n`);
  }
});

targetContract(cli, { flags, isLive: false, output: `[${ARGUMENTS.join(', ')}] first 4\n` }).all(endServer);
