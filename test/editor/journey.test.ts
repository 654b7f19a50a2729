import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, expect, inject, test } from 'vitest';
import { homeIn } from '../support/home';
import { scratchFolder, writeFiles } from '../support/scratch';
import { copyExample } from '../support/spark-projects';
import { startCodeServer } from './support/code-server';
import { breakAndResetStream } from './support/failure-journey';
import { FLOODING_JOB, sparkloop, WAITING_JOB } from './support/projects';
import { eventually, Workbench } from './support/workbench';

const folder = scratchFolder(afterAll);
const home = homeIn(folder);
const java = copyExample('java', join(folder, 'sales'));
const scala = copyExample('scala', join(folder, 'weather'));
let server;
let window;

beforeAll(async () => {
  writeFiles(folder, {
    'both.code-workspace': JSON.stringify({ folders: [{ path: 'weather' }, { path: 'sales' }] }),
    'sales/src/main/java/com/example/Waits.java': WAITING_JOB,
    'sales/src/main/java/com/example/Floods.java': FLOODING_JOB,
  });
  server = await startCodeServer(join(folder, 'server'), {
    vsix: inject('vsix'),
    env: { SPARKLOOP_HOME: home },
  });
  server.useSettings({ 'workbench.colorTheme': 'Default Light Modern' });
  const page = await server.openPage({ workspace: join(folder, 'both.code-workspace') });
  // A tree draws only the rows that are in sight, and these must hold the runs of all tests.
  await page.setViewportSize({ width: 1280, height: 1200 });
  window = await new Workbench(page).ready();
  await window.showViews();
});

beforeEach(() => window.command('View: Close All Editors'));

afterEach(async ({ task }) => {
  if (task.result.state === 'fail') console.log(`The output channel showed:\n${await window.output()}`);
  await window.screenshot(task.name);
});

afterAll(async () => {
  await server?.stop();
  for (const project of [java, scala]) sparkloop(home, project, 'shutdown');
});

const runsOf = (project) => JSON.parse(sparkloop(home, project, 'runs', '--json'));

/** What the output channel shows once the project's next run has ended, well or not. */
const endOfNextRun = (job, project) =>
  new RegExp(`${job} \\(run ${runsOf(project).length + 1},[^]*(?:FINISHED|FAILED)`);

test.for([
  {
    job: 'WeatherReport',
    project: scala,
    file: 'scala/com/example/WeatherReport.scala',
    column: 11,
  },
  {
    job: 'SalesReport',
    project: java,
    file: 'java/com/example/SalesReport.java',
    column: 10,
  },
])('click, edit, save and see the result of $job', async ({ job, project, file, column }) => {
  await window.row('Jobs', job).click();
  const ending = endOfNextRun(job, project);
  await window.lens('Run jar-class').click();
  await eventually(() => window.output()).toMatch(ending);
  expect(await window.output()).toContain('FINISHED');
  const [, count] = /counted: (\d+)/.exec(await window.output());
  expect(await window.output()).not.toContain('INFO');

  await window.lens('Run on Save: off').click();
  await window.lens('Run on Save: on').waitFor();
  await window.typeOver('counted', 'in all');
  await window.save();
  await eventually(() => window.output()).toContain(`in all: ${count}`);
  expect(await window.editorHasFocus()).toBe(true);

  await window.typeOver('.stop', '.stopp');
  await window.save();
  await eventually(() => window.statusItem.textContent()).toContain('Failed');
  await window.command('View: Focus Problems');
  const lines = readFileSync(join(project, 'src/main', file), 'utf8').split('\n');
  const line = lines.findIndex((text) => text.includes('stopp')) + 1;
  await eventually(() => window.problems()).toContain('stopp');
  expect(await window.problems()).toContain(`[Ln ${line}, Col ${column}]`);
  await window.screenshot(`a compile error in ${job}`);

  await window.typeOver('stopp', 'stop');
  await window.save();
  await eventually(() => window.statusItem.textContent()).toContain('Finished');
  await eventually(() => window.output()).toContain(`in all: ${count}`);
  await window.page.getByRole('button', { name: 'No Problems' }).waitFor();
  await window.row('Sessions', /Spark \d.*idle/).waitFor();
  await window.row('Sessions', 'local[*]').waitFor();
  await window.row('Sessions', /Memory.*\d MB of/).waitFor();

  const runs = runsOf(project).slice(0, 4);
  expect(runs.map(({ trigger, state }) => `${trigger} ${state}`)).toEqual([
    'save FINISHED',
    'save FAILED',
    'save FINISHED',
    'manual FINISHED',
  ]);
  await window.rowAction('Jobs', job, 'Turn Off Run on Save');

  await window.row('Jobs', 'Failed').click();
  await eventually(() => window.editorText()).toMatch(/Report[^]*stopp[^]*FAILED/);
});

test('a run and Run on Save outlive a window reload', async () => {
  await window.row('Jobs', 'Waits').click();
  await window.lens('Run on Save: off').click();
  await window.lens('Run on Save: on').waitFor();
  await window.rowAction('Jobs', 'Waits', 'Run jar-class');
  await eventually(() => window.output()).toContain('waiting for the signal');

  await Promise.all([window.page.waitForEvent('load'), window.command('Developer: Reload Window')]);
  await window.row('Jobs', 'Running').waitFor();
  await window.lens('Run on Save: on').waitFor();
  writeFiles(java, { signal: '' });
  await window.command('Sparkloop: Show Output');
  await eventually(() => window.output()).toMatch(/waiting for the signal[^]*signal seen/);
  await window.screenshot('a live run');

  await window.statusItem.click();
  await window.pick('Turn Off Run on Save');
  await window.lens('Run on Save: off').waitFor();
  await window.rowAction('Jobs', 'Waits', 'Stop');
  await window.row('Jobs', 'Killed').waitFor();
});

test('arguments are remembered, and the end of a long output is shown', async () => {
  await window.row('Jobs', 'Floods').click();
  await window.lens('Run jar').waitFor();
  await eventually(() => window.editorText()).toContain('class Floods');
  await window.command('Sparkloop: Run with Arguments');
  await window.answer('Arguments for Floods', '20000 "Zürich → row"');
  await window.lens('Arguments: 20000 "Zürich → row"').waitFor();
  await eventually(() => window.output()).toMatch(/Zürich → row 20000\n.*FINISHED/);
});

test('a stream that no longer fits its checkpoint is explained, and reset', () =>
  breakAndResetStream(window, java));

test('each project has its own jobs, history and session, which is started and stopped by command', async () => {
  for (const [name, row] of [
    ['weather', /Spark 3.*idle.*weather/],
    ['sales', /Spark 4.*idle.*sales/],
  ]) {
    await window.command('Sparkloop: Start Session');
    await window.pick(name);
    await window.row('Sessions', row).waitFor();
  }
  const [salesBefore, weatherBefore] = [runsOf(java), runsOf(scala)];
  const ending = endOfNextRun('WeatherReport', scala);
  await window.command('Sparkloop: Run jar-class');
  await window.pick('WeatherReport');
  await eventually(() => window.output()).toMatch(ending);
  expect(await window.output()).toMatch(/Readings[^]*FINISHED/);
  expect([runsOf(scala).length, runsOf(java)]).toEqual([weatherBefore.length + 1, salesBefore]);

  await window.rowAction('Sessions', /Spark 4.*sales/, 'Stop Session');
  await window.row('Sessions', /Spark 4/).waitFor({ state: 'detached' });
  expect(JSON.parse(sparkloop(home, java, 'sessions', '--json'))).toEqual([]);
  await window.row('Sessions', /Spark 3.*weather/).waitFor();
});
