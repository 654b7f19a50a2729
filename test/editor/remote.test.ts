import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, inject, test } from 'vitest';
import { sparkDistribution } from '../../scripts/installs';
import { cliFor } from '../support/cli';
import { scratchFolder } from '../support/scratch';
import { startServe } from '../support/serve';
import { javaJob, javaPom, SPARKS, sparkSql } from '../support/spark-projects';
import { startCodeServer } from './support/code-server';
import { eventually, Workbench } from './support/workbench';

const TOKEN = 'a-token-for-this-test';

const folder = scratchFolder(afterAll);
const cli = cliFor(join(folder, 'jobs'), afterAll);
const libraCli = cliFor(scratchFolder(afterAll), afterAll);
let url = process.env.LIBRA_URL;
let libra, server, window;

beforeAll(async () => {
  cli.write({
    'pom.xml': javaPom([sparkSql(SPARKS[1])]),
    'sparkloop.json': '{\n  // A comment that must stay.\n  "jobs": {}\n}\n',
    'totals.sql': 'select 6 * 7 as answer',
    'count.py': 'print("python says", 2 + 3)\n',
    ...javaJob(
      'Remote',
      `String mood = "calm";
    System.out.println(sc().parallelize(Arrays.asList(1)).map(n -> "task is " + mood).first());
    if (mood.equals("cr" + "oss")) throw new IllegalStateException("no good");
    if (mood.equals("go" + "ne")) System.exit(3);
    if (mood.equals("sle" + "epy")) Thread.sleep(600_000);
    spark().stop();`,
    ),
  });
  if (!url) {
    const env = { SPARK_HOME: sparkDistribution('4.0.1') };
    ({ process: libra, url } = await startServe(libraCli, ['--token', TOKEN], env));
  }
  server = await startCodeServer(join(folder, 'server'), {
    vsix: inject('vsix'),
    env: { SPARKLOOP_HOME: cli.home },
  });
  server.useSettings({ 'workbench.colorTheme': 'Default Dark Modern', 'sparkloop.warmUp': false });
  window = await new Workbench(await server.openPage({ folder: cli.root })).ready();
  await window.showViews();
  await addTarget();
});

afterEach(async ({ task }) => {
  if (task.result.state === 'fail') console.log(`The output channel showed:\n${await window.output()}`);
  await window.screenshot(task.name);
});

afterAll(async () => {
  await server?.stop();
  libra?.kill('SIGINT');
  await libra;
});

const targetItem = () => window.page.locator('[id="sparkloop.sparkloop.target"]');

async function addTarget() {
  await targetItem().filter({ hasText: 'local' }).click();
  await window.pick('Add Target');
  await window.pick('Libra');
  await window.answer('The address of the Libra server', url);
  await window.answer('A name for this target', 'team');
  await window.pick('Token');
  await window.answer('The bearer token', TOKEN);
  await targetItem().filter({ hasText: 'team' }).waitFor();
}

async function openFile(name) {
  await window.page.keyboard.press('F1');
  await window.page.locator('.quick-input-box input').fill(name);
  await window.pick(name);
  await window.page.locator('.tab.active', { hasText: name }).waitFor();
}

async function saveAs(before, after) {
  await window.typeOver(before, after);
  await window.save();
}

test('a target added from the status bar shows its session, and its token is kept out of the file', async () => {
  await window.row('Sessions', /team.*idle.*Spark 4\.0/).waitFor();
  const config = readFileSync(join(cli.root, 'sparkloop.json'), 'utf8');
  expect(config).toContain('// A comment that must stay.');
  expect(config).toContain(`"url": "${url}"`);
  expect(config).not.toContain(TOKEN);
});

test('Run on Save asks first, and a throw, an exit and a stop leave the server whole', async () => {
  await window.row('Jobs', 'Remote').click();
  await window.lens('Run jar-class').click();
  await eventually(() => window.output()).toMatch(/on team[^]*task is calm[^]*FINISHED/);

  await window.lens('Run on Save: off').click();
  await window.page
    .locator('.monaco-dialog-box', { hasText: url })
    .getByRole('button', { name: 'Run on Save' })
    .click();
  await window.lens('Run on Save: on').waitFor();
  await saveAs('calm', 'cross');
  await eventually(() => window.output()).toMatch(
    /IllegalStateException: no good\s+at jobs\.Remote\.main\(Remote\.java:7\)[^]*FAILED/,
  );
  await saveAs('cross', 'gone');
  await eventually(() => window.output()).toMatch(/task is gone[^]*exit code 3/);
  await saveAs('gone', 'sleepy');
  await eventually(() => window.output()).toContain('task is sleepy');
  await window.command('Sparkloop: Stop All');
  await window.row('Jobs', 'Killed').waitFor();
  await saveAs('sleepy', 'well');
  await eventually(() => window.output()).toMatch(/task is well[^]*FINISHED/);
  await window.rowAction('Jobs', 'Remote', 'Turn Off Run on Save');
});

test('a pasted command becomes a job', async () => {
  await window.command('Sparkloop: Import Job');
  await window.answer(
    'Paste a spark-submit line',
    'spark-submit --class jobs.Remote \\   --name "my job" target/jobs-1.jar a',
  );
  await window.row('Jobs', /Remote.*team · a/).waitFor();
  expect(readFileSync(join(cli.root, 'sparkloop.json'), 'utf8')).toMatch(
    /A comment that must stay[^]*"spark.app.name": "my job"/,
  );
});

test('SQL and Python run on the server, and SQL here too', async () => {
  await openFile('count.py');
  await window.command('Sparkloop: Run Python File');
  await eventually(() => window.output()).toMatch(/python says 5/);
  await openFile('totals.sql');
  await window.command('Sparkloop: Run SQL');
  await eventually(() => window.output()).toMatch(/on team[^]*42[^]*FINISHED/);

  await targetItem().click();
  await window.pick('this machine');
  await targetItem().filter({ hasText: 'local' }).waitFor();
  await window.page.keyboard.press('Control+1');
  await window.page.keyboard.press('Control+a');
  await window.command('Sparkloop: Run SQL');
  await eventually(() => window.output()).toMatch(
    /SQL \(run \d+, jar-class on local[^]*\|42 +\|[^]*FINISHED/,
  );

  await targetItem().click();
  await window.pick('team');
  await targetItem().filter({ hasText: 'team' }).waitFor();
});
