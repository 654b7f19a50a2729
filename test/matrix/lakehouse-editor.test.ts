import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { sparkloop } from '../editor/support/projects';
import { eventually } from '../editor/support/workbench';
import { scratchFolder } from '../support/scratch';
import { copyExample } from '../support/spark-projects';
import { openInEditor } from './support/editor';

const folder = scratchFolder(afterAll);

test('each save of the lakehouse job in VS Code merges the new result, in one JVM', async () => {
  const project = copyExample('lakehouse', join(folder, 'lakehouse'));
  const { window, home } = await openInEditor(project);
  const showsTier = (tier) =>
    eventually(() => window.output()).toMatch(
      new RegExp(`Fir.Outdoor.*211\\.60\\|\\s*${tier}\\|[^]*FINISHED`),
    );

  await window.row('Jobs', 'CustomerValue').click();
  await window.lens('Run jar-class').click();
  await showsTier('standard');
  await window.lens('Run on Save: off').click();
  await window.lens('Run on Save: on').waitFor();
  const tiers = ['standard', 'silver', 'bronze', 'regular'];
  for (let edit = 1; edit < tiers.length; edit++) {
    await window.typeOver(tiers[edit - 1], tiers[edit]);
    await window.save();
    await showsTier(tiers[edit]);
  }
  await window.screenshot('the lakehouse job after three saves');

  const runs = JSON.parse(sparkloop(home, project, 'runs', '--json'));
  expect(runs.map(({ state }) => state)).toEqual(tiers.map(() => 'FINISHED'));
  expect(new Set(runs.map(({ sessionId, appId }) => `${sessionId} ${appId}`)).size).toBe(1);
});
