import { join } from 'node:path';
import { inject, onTestFinished } from 'vitest';
import { startCodeServer } from '../../editor/support/code-server';
import { sparkloop } from '../../editor/support/projects';
import { Workbench } from '../../editor/support/workbench';
import { homeIn } from '../../support/home';
import { scratchFolder } from '../../support/scratch';

/** Opens a project in VS Code with the packaged extension, until the test ends. */
export async function openInEditor(project, env = {}, { height = undefined } = {}) {
  const folder = scratchFolder(onTestFinished);
  const home = homeIn(folder);
  const server = await startCodeServer(join(folder, 'server'), {
    vsix: inject('vsix'),
    env: { SPARKLOOP_HOME: home, ...env },
  });
  onTestFinished(async () => {
    await server.stop();
    sparkloop(home, project, 'shutdown');
  });
  const page = await server.openPage({ folder: project });
  if (height) await page.setViewportSize({ width: 1280, height });
  const window = await new Workbench(page).ready();
  await window.showViews();
  return { window, home };
}
