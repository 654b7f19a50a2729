import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, expect, inject, test } from 'vitest';
import { homeIn } from '../support/home';
import { scratchFolder, writeFiles } from '../support/scratch';
import { copyExample } from '../support/spark-projects';
import { startCodeServer } from './support/code-server';
import { editAndSave, endOfNextRun, runsOf } from './support/edit-journey';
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

// test/matrix/scala-editor.test.ts takes the same steps in Scala.
test('click, edit, save and see the result', () =>
  editAndSave(window, home, java, {
    job: 'SalesReport',
    file: 'java/com/example/SalesReport.java',
    column: 10,
  }));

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
  const [salesBefore, weatherBefore] = [runsOf(home, java), runsOf(home, scala)];
  const ending = endOfNextRun('WeatherReport', home, scala);
  await window.command('Sparkloop: Run jar-class');
  await window.pick('WeatherReport');
  await eventually(() => window.output()).toMatch(ending);
  expect(await window.output()).toMatch(/Readings[^]*FINISHED/);
  expect([runsOf(home, scala).length, runsOf(home, java)]).toEqual([weatherBefore.length + 1, salesBefore]);

  await window.rowAction('Sessions', /Spark 4.*sales/, 'Stop Session');
  await window.row('Sessions', /Spark 4/).waitFor({ state: 'detached' });
  expect(JSON.parse(sparkloop(home, java, 'sessions', '--json'))).toEqual([]);
  await window.row('Sessions', /Spark 3.*weather/).waitFor();
});
