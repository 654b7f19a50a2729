import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { sparkloop } from './projects';
import { eventually } from './workbench';

export const runsOf = (home, project) => JSON.parse(sparkloop(home, project, 'runs', '--json'));

/** What the output channel shows once the project's next run has ended, well or not. */
export const endOfNextRun = (job, home, project) =>
  new RegExp(`${job} \\(run ${runsOf(home, project).length + 1},[^]*(?:FINISHED|FAILED)`);

/** Runs an example's job, edits it, breaks it and mends it. `column` is where the compiler marks the break. */
export async function editAndSave(window, home, project, { job, file, column }) {
  await window.row('Jobs', job).click();
  const ending = endOfNextRun(job, home, project);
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

  const runs = runsOf(home, project).slice(0, 4);
  expect(runs.map(({ trigger, state }) => `${trigger} ${state}`)).toEqual([
    'save FINISHED',
    'save FAILED',
    'save FINISHED',
    'manual FINISHED',
  ]);
  await window.rowAction('Jobs', job, 'Turn Off Run on Save');

  await window.row('Jobs', 'Failed').click();
  await eventually(() => window.editorText()).toMatch(/Report[^]*stopp[^]*FAILED/);
}
