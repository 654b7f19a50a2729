import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, expect, inject, onTestFinished, test } from 'vitest';
import { homeIn } from '../support/home';
import { scratchFolder, writeFiles } from '../support/scratch';
import { copyExample, javaJob } from '../support/spark-projects';
import { startCodeServer } from './support/code-server';
import { lookAtData, TOTALS_JOB } from './support/data-journey';
import { sparkloop } from './support/projects';
import { packageStandInDebugger } from './support/stand-in-debugger';
import { goFromRedToGreen } from './support/tests-journey';
import { eventually, Workbench } from './support/workbench';

const MARKUP = '<img src=x onerror=alert(1)>';
const folder = scratchFolder(afterAll);
const home = homeIn(folder);
const project = copyExample('java', join(folder, 'sales'));
let server;
let window;

beforeAll(async () => {
  writeFiles(project, {
    'rows.sql': `select * from values (10, '=1+1'), (9, null), (-2, '${MARKUP}') as t(n, word)`,
    ...TOTALS_JOB,
    ...javaJob('Quick', 'System.out.println("debugged");'),
    ...javaJob(
      'Held',
      `spark().range(1).selectExpr("'${MARKUP}' as word").collect();
      sc().parallelize(Arrays.asList(1, 2, 3), 3).map(n -> { while (n > 1 && !Files.exists(Paths.get("go"))) Thread.sleep(20); return n; }).count();`,
    ),
  });
  const extensions = [await packageStandInDebugger(join(folder, 'debugger'))];
  const options = { vsix: inject('vsix'), extensions, env: { SPARKLOOP_HOME: home } };
  server = await startCodeServer(join(folder, 'server'), options);
  server.useSettings({ 'workbench.colorTheme': 'Default Dark Modern' });
  window = await new Workbench(await server.openPage({ folder: project })).ready();
  await window.showViews();
});

afterEach(({ task }) => window.screenshot(task.name));

afterAll(async () => {
  await server?.stop();
  sparkloop(home, project, 'shutdown');
});

const runs = () => JSON.parse(sparkloop(home, project, 'runs', '--json'));
const closeAll = () => window.command('View: Close All Editors');

beforeEach(closeAll);

test('an edit and two runs give costs on lines, a report and a diff', async () => {
  await seeCostsUntilAnEdit();
  await followReportToSource();
  await compareWithPreviousRun();
});

async function seeCostsUntilAnEdit() {
  await window.row('Jobs', 'SalesReport').click();
  await window.lens('Run on Save: off').click();
  await window.lens('Run jar-class').click();
  await eventually(() => window.output()).toMatch(/Orders counted[^]*FINISHED/);
  await window.page.keyboard.press('Control+1');
  await window.page.keyboard.press('Control+End');
  await eventually(() => window.inlineMarks()).toEqual([
    expect.stringMatching(/ m?s · 11 → 4 rows · \d+ B shuffled/),
    expect.stringMatching(/ m?s · 11 → 1 row /),
  ]);
  await window.screenshot('costs on their lines');
  const line = window.page.locator('.part.editor .view-line', { hasText: '.show()' });
  const { x, y, width, height } = await line.locator('> span').boundingBox();
  await window.page.mouse.move(x + width - 30, y + height / 2, { steps: 5 });
  await window.page.locator('.monaco-hover', { hasText: /FileScan.csv/ }).waitFor();
  await window.screenshot('a plan on hover');

  await window.typeOver('counted', 'in all');
  await eventually(() => window.inlineMarks()).toEqual([]);
  await window.save();
  await eventually(() => window.output()).toContain('output differs from run');
  await eventually(() => window.inlineMarks()).toHaveLength(2);
  await window.screenshot('the loop');
  await window.command('Sparkloop: Toggle Run on Save');
}

async function followReportToSource() {
  await closeAll();
  await window.command('Sparkloop: Show Run Report');
  const page = window.webview();
  await page.getByText('No skew, spill').waitFor();
  expect(await page.getByRole('table', { name: 'Stages' }).getByRole('img').count()).toBeGreaterThan(1);
  await window.screenshot('a report');
  await page
    .getByRole('button', { name: /^SalesReport\.java:30$/ })
    .first()
    .press('Enter');
  await eventually(() => window.editorText()).toContain('orders.count()');
  await window.page.locator('.statusbar-item', { hasText: /^Ln 30,/ }).waitFor();
}

async function compareWithPreviousRun() {
  await closeAll();
  await window.command('Sparkloop: Compare with Previous Run');
  const [newer, older] = runs();
  await window.page.getByRole('tab', { name: `SalesReport: run ${older.id} ↔ run ${newer.id}` }).waitFor();
  await eventually(() => window.linesIn('.monaco-diff-editor .editor.modified')).toContain('Orders in all');
  await eventually(() => window.linesIn('.monaco-diff-editor')).toContain('Orders counted');
}

test('a live run shows its Spark jobs, stages and tasks', async () => {
  await window.rowAction('Jobs', 'Held', 'Run jar-class');
  await window.row('Jobs', /Stage \d+.*1 of 3 tasks/).waitFor();
  await window.row('Jobs', /Spark job \d+.*count at Held\.java:6/).waitFor();
  expect(await window.statusItem.textContent()).toContain('Held: 1 of 3 tasks');
  await window.screenshot('live progress');
  writeFiles(project, { go: '' });
  await window.row('Jobs', /Stage \d/).waitFor({ state: 'detached' });
  await eventually(() => window.statusItem.textContent()).toContain('Finished');

  await window.rowAction('Jobs', 'Finished', 'Show Run Report');
  await window.webview().getByText(MARKUP).waitFor();
  expect(await window.webview().locator('img').count()).toBe(0);
});

test('the rows of SQL can be sorted, copied and saved', async () => {
  await window.open('rows.sql');
  await window.page.keyboard.press('Control+F10');
  const page = window.webview();
  const cells = () => page.getByRole('cell').allTextContents();
  await eventually(cells).toEqual(['10', '=1+1', '9', 'NULL', '-2', MARKUP]);
  await page.getByRole('button', { name: 'n', exact: true }).press('Enter');
  await eventually(cells).toEqual(['-2', MARKUP, '9', 'NULL', '10', '=1+1']);

  await window.page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await page.getByRole('button', { name: 'Copy' }).click();
  await eventually(() => window.page.evaluate(() => navigator.clipboard.readText())).toMatch(
    /^n\tword\r?\n-2\t/,
  );
  await page.getByRole('button', { name: 'Save as CSV' }).click();
  await eventually(() => window.page.locator('.quick-input-box input').inputValue()).toMatch(/result\.csv$/);
  await window.page.keyboard.press('Enter');
  const file = join(project, 'result.csv');
  await eventually(() => existsSync(file) && readFileSync(file, 'utf8')).toBe(
    `\ufeffn,word\r\n-2,${MARKUP}\r\n9,\r\n10,'=1+1\r\n`,
  );
});

test('a failed attach ends the run, and a good one lets it go', async () => {
  await window.row('Jobs', 'Quick').click();
  await window.lens('Debug jar-class').click();
  await window.page.getByRole('dialog').getByRole('button', { name: 'Cancel' }).click();
  await window.page.locator('.notification-toast', { hasText: 'did not attach' }).waitFor();
  expect(runs()[0]).toMatchObject({ state: 'KILLED', request: { debug: true } });
  await window.lens('Debug jar-class').click();
  await eventually(() => window.statusItem.textContent()).toContain('Finished');
  expect(runs()[0]).toMatchObject({ state: 'FINISHED', request: { debug: true } });
});

test('a test goes from red to green on save, and coverage marks the lines', async () => {
  onTestFinished(() => window.showViews());
  await goFromRedToGreen(window);
});

test('a job shows its columns and rows, and what a save changed in its output', () => lookAtData(window));
