import * as vscode from 'vscode';
import type { Editor } from '../editor/editor';
import { jobLabel } from '../editor/status/job-labels';
import { shortName } from '../editor/status/run-labels';
import { answered } from './choose';
import { canStop } from './runs';
import type { Subject } from './subject';

interface Action extends vscode.QuickPickItem {
  command: string;
  subject?: Subject;
}

/** The menu behind the status bar item. */
export async function showActions({ workspace, runOnSave }: Editor): Promise<void> {
  const { runs, projects } = workspace;
  const watched = projects.flatMap((project) => runOnSave.jobsOf(project));
  const actions = watched.map((chosen): Action => ({
    label: '$(eye-closed) Turn Off Run on Save',
    description: jobLabel(chosen.job),
    command: 'turnOffRunOnSave',
    subject: { kind: 'job', ...chosen },
  }));
  if (watched.length === 0) actions.push({ label: '$(eye) Turn On Run on Save', command: 'toggleRunOnSave' });
  if (runs.some(({ run }) => canStop(run))) actions.push({ label: '$(debug-stop) Stop', command: 'stop' });
  if (runs[0]) {
    actions.push({
      label: '$(debug-rerun) Rerun Last',
      description: shortName(runs[0].run),
      command: 'rerunLast',
    });
  }
  if (runs.some(({ run }) => run.hasReport))
    actions.push({ label: '$(graph) Show Run Report', command: 'showReport' });
  if (runs[0]?.run.comparison)
    actions.push({ label: '$(diff) Compare with Previous Run', command: 'compareWithPrevious' });
  if (runs[0]?.run.hasOutputs && runs[0].run.comparison)
    actions.push({ label: '$(diff-multiple) Compare Data with Previous Run', command: 'compareData' });
  actions.push(
    { label: '$(play) Run jar-class', command: 'runJarClass' },
    { label: '$(package) Run jar', command: 'runJar' },
    { label: '$(output) Show Output', command: 'showOutput' },
    { label: '$(list-tree) Show Jobs', command: 'jobs.focus' },
  );
  const { command, subject } = answered(
    await vscode.window.showQuickPick(actions, { placeHolder: 'Sparkloop' }),
  );
  await vscode.commands.executeCommand(`sparkloop.${command}`, ...(subject ? [subject] : []));
}
