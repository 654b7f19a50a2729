import { execFile } from 'node:child_process';
import { homedir } from 'node:os';
import { promisify } from 'node:util';
import * as vscode from 'vscode';
import { environmentForJobs } from '../common/environment';
import { shippedFile } from '../common/paths';
import type { Editor } from '../editor/editor';
import { withSlowProgress } from '../editor/launch/progress';
import { callerFor } from '../editor/settings';

/** Opens the CLI's report for the active file's project, or else the first, as an unsaved document. */
export async function createBugReport({ workspace }: Editor): Promise<void> {
  const active = vscode.window.activeTextEditor?.document.uri;
  const project = (active && workspace.projectOf(active)) ?? workspace.projects[0];
  const caller = project && callerFor(project.uri);
  const env = {
    ...environmentForJobs(),
    ...(caller?.javaHome && { JAVA_HOME: caller.javaHome }),
    ELECTRON_RUN_AS_NODE: '1',
  };
  await withSlowProgress('Bug report', async ({ signal }) => {
    const options = { cwd: project?.root ?? homedir(), env, signal, windowsHide: true };
    const { stdout } = await promisify(execFile)(
      process.execPath,
      [shippedFile('cli.js'), 'bug-report'],
      options,
    );
    const editor = [
      `${vscode.env.appName} ${vscode.version}`,
      ...(caller?.mavenPath
        ? [`Runs use sparkloop.mavenPath, which doctor does not: ${caller.mavenPath.replace(homedir(), '~')}`]
        : []),
    ];
    const content = `### Editor\n\n    ${editor.join('\n    ')}\n\n${stdout}`;
    await vscode.window.showTextDocument(
      await vscode.workspace.openTextDocument({ language: 'markdown', content }),
    );
  });
}
