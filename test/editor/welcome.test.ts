import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, inject, onTestFinished, test } from 'vitest';
import { namesIn } from '../../src/common/files';
import { hasJdk8, jdk8Archive, startAdoptium } from '../support/adoptium';
import { homeIn } from '../support/home';
import { scratchFolder, writeFiles } from '../support/scratch';
import { startCodeServer } from './support/code-server';
import { copyExample, javaJob, javaPom, sparkSql } from '../support/spark-projects';
import { sparkloop } from './support/projects';
import { eventually, Workbench } from './support/workbench';

const folder = scratchFolder(afterAll);
const home = homeIn(folder, { sharesCache: false });
// The folder dialog starts here.
const userHome = join(folder, 'user');
let server;
let window;
let adoptium;
const cleanUps = [];

beforeAll(async () => {
  mkdirSync(userHome);
  const whenDone = (cleanUp) => cleanUps.push(cleanUp);
  adoptium = await startAdoptium(whenDone, 8, jdk8Archive(whenDone, join(folder, 'no-jdk-here')));
  const env = { SPARKLOOP_HOME: home, HOME: userHome, SPARKLOOP_ADOPTIUM_API: adoptium.url };
  const options = { vsix: inject('vsix'), env, trusted: false };
  writeFiles(folder, {
    'server/user-data/User/keybindings.json': JSON.stringify([
      { key: 'f7', command: 'sparkloop.runJarClass' },
    ]),
  });
  server = await startCodeServer(join(folder, 'server'), options);
});

afterEach(({ task }) => window.screenshot(task.name));
afterAll(async () => {
  await server?.stop();
  cleanUps.forEach((cleanUp) => cleanUp());
});

async function open(query, settings = {}) {
  await window?.page.close();
  server.useSettings({ 'sparkloop.warmUp': false, 'security.workspace.trust.enabled': false, ...settings });
  window = await new Workbench(await server.openPage(query)).ready();
  await window.showViews();
}

test('Restricted Mode offers nothing until the workspace is trusted, and Run on Save then asks before it uses a cluster', async () => {
  const knownProjects = () => namesIn(join(home, 'state/projects'));
  const before = knownProjects();
  const project = copyExample('java', join(folder, 'cloned'));
  const jobs = { daily: { mainClass: 'SalesReport', conf: { 'spark.master': 'yarn' } } };
  writeFiles(project, { 'sparkloop.json': JSON.stringify({ jobs }) });
  await open({ folder: project }, { 'security.workspace.trust.enabled': true });
  await window.view('Jobs').getByText('off in Restricted Mode').waitFor();
  await window.screenshot('Restricted Mode');

  // A key binding reaches a command that every menu hides.
  await window.page.keyboard.press('F7');
  await window.page.locator('.notification-toast', { hasText: 'needs you to trust it' }).waitFor();
  expect(knownProjects()).toEqual(before);

  await window.view('Jobs').getByRole('button', { name: 'Manage Workspace Trust' }).click();
  await window.page
    .getByRole('button', { name: /^Trust\b/ })
    .first()
    .click();
  await window.row('Jobs', 'daily').waitFor();
  // The page about trust covers the tree.
  await window.command('View: Close All Editors');

  const dialog = window.page.getByRole('dialog').filter({ hasText: 'Run daily on yarn at every save?' });
  await window.rowAction('Jobs', 'daily', 'Turn On Run on Save');
  await dialog.getByRole('button', { name: 'Cancel' }).click();
  await window.rowAction('Jobs', 'daily', 'Turn On Run on Save');
  await dialog.getByRole('button', { name: 'Run on Save' }).click();
  await window.row('Jobs', /daily.*on save/).waitFor();
});

test('a window with no project leads to a new one', async () => {
  await open({ ew: 'true' });
  await window.view('Jobs').getByText('There is no Maven, sbt or Gradle project here').waitFor();
  await window.screenshot('no project');
  // A narrow editor hides the pictures.
  await window.page.setViewportSize({ width: 1600, height: 860 });
  await window.command('Welcome: Open Walkthrough');
  await window.pick('Get started with Sparkloop');
  await window.webview().getByText('SalesReport').waitFor();
  await window.screenshot('the walkthrough');
  await window.view('Jobs').getByRole('button', { name: 'New Project' }).click();
  await window.pick('Scala');
  await window.page.locator('.quick-input-list .monaco-list-row', { hasText: '..' }).first().waitFor();
  await window.page.getByRole('button', { name: 'Create Here' }).click();
  await window.answer('A name for the project', 'my job');
  await window.lens('Run jar-class').waitFor();
  expect(existsSync(join(userHome, 'my job/data/readings.csv'))).toBe(true);
  await window.page.locator('.notifications-toasts').getByText('The Scala Syntax extension').waitFor();

  await window.lens('Debug jar-class').click();
  await window.page.getByRole('button', { name: 'Install Metals' }).waitFor();
});

test('a project with no job and no JDK says so, and notices when that changes', async () => {
  const project = join(folder, 'bare');
  writeFiles(project, { 'pom.xml': readFileSync(join(__dirname, '../../examples/java/pom.xml')) });
  await open({ folder: project }, { 'sparkloop.javaHome': join(folder, 'no-jdk-here') });
  await window.view('Jobs').getByText('No job was found').waitFor();
  await window.view('Sessions').getByText('No JDK was found').waitFor();
  await window.screenshot('no job and no JDK');

  writeFiles(project, { 'src/main/java/Late.java': 'class Late { public static void main(String[] a) {} }' });
  await window.command('Sparkloop: Refresh Jobs');
  await window.row('Jobs', 'Late').waitFor();
  await window.command('Sparkloop: Create Bug Report');
  await eventually(() => window.editorText()).toMatch(/###\sEditor[^]*sparkloop\sdoctor/);
  await window.screenshot('a bug report');
  await window.command('View: Revert and Close Editor');
  await window.command('Sparkloop: Open Manual');
  await window.webview().getByRole('link', { name: 'Getting started' }).waitFor();

  writeFiles(project, { 'sparkloop.json': '{\n  "jobs": {\n    "late": { "mainClas": "Late" }\n  }\n}\n' });
  await window.command('View: Focus Problems');
  await eventually(() => window.problems()).toMatch(/mainClas[^]*Sparkloop.*\[Ln 3,/);
});

test.skipIf(hasJdk8)('a run that lacks its JDK offers to fetch it, and then runs again', async () => {
  const project = join(folder, 'old');
  writeFiles(project, {
    'pom.xml': javaPom([sparkSql({ version: '2.4.4', scala: '2.12' })]),
    ...javaJob('Old', ''),
  });
  onTestFinished(() => void sparkloop(home, project, 'shutdown'));
  await open({ folder: project });
  await window.rowAction('Jobs', 'Old', 'Run jar-class');
  const offer = window.page.getByRole('button', { name: 'Fetch Temurin JDK 8' });
  await offer.waitFor();
  await window.screenshot('the offer to fetch a JDK');
  expect(adoptium.requests).toEqual([]);
  await offer.click();
  await eventually(() => JSON.parse(sparkloop(home, project, 'runs', '--json')).length).toBe(2);
  expect(existsSync(join(home, 'cache/tools/jdks/temurin-8/release'))).toBe(true);
});
