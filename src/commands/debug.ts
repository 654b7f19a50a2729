import * as vscode from 'vscode';
import { UserError } from '../common/errors';
import { attachConfiguration, type Debugger, debuggersFor } from '../editor/launch/debuggers';
import type { Editor } from '../editor/editor';
import { showPreparation } from '../editor/launch/progress';
import { isLive, shortName } from '../editor/status/run-labels';
import type { ProjectRun } from '../editor/workspace/workspace';
import type { Mode } from '../project/jobs/job';
import { kindOf } from '../project/jobs/kinds/kinds';
import { answered, chooseJob } from './choose';
import type { Subject } from './subject';

export async function debugInMode(editor: Editor, subject: Subject, mode: Mode): Promise<void> {
  const { workspace, launcher, runOnSave } = editor;
  const chosen = await chooseJob(editor, subject);
  const { project, job } = chosen;
  const refusal = project.debugRefusalFor(job);
  if (refusal) throw refusal;
  const tool = await chooseDebugger(job.source?.file);
  await runOnSave.saveWithoutRunning(project);
  const started = { project, run: await launcher.debugJob(chosen, mode) };
  await showPreparation(workspace, started);
  await attachTo(editor, started, tool);
}

/** Attaches to each JVM of the run as it begins to wait, until the run has ended. Tests may have several. */
export async function attachTo(editor: Editor, started: ProjectRun, tool: Debugger): Promise<void> {
  const { project, run } = started;
  const name = `${shortName(run)} (run ${run.id})`;
  do {
    const now = await editor.workspace.until(
      started,
      (latest) => !isLive(latest) || latest.awaitsDebugger !== undefined,
    );
    const address = now.awaitsDebugger;
    if (!address || !isLive(now)) return;
    if (await attach(editor, started, attachConfiguration(tool, name, address))) continue;
    await project.service.call('killRun', { id: run.id });
    throw new UserError(`${tool.name} did not attach, so the run was ended.`, {
      remedy: 'Wait until it has imported the project, and try again.',
    });
  } while (kindOf(run).runsTests);
}

/** A debugger may say yes and fail later, so only the JVM's word counts. */
async function attach(
  { workspace, log }: Editor,
  started: ProjectRun,
  configuration: vscode.DebugConfiguration,
): Promise<boolean> {
  let subscription: vscode.Disposable | undefined;
  try {
    return await new Promise<boolean>((resolve) => {
      subscription = vscode.debug.onDidTerminateDebugSession(
        ({ name }) => name === configuration.name && resolve(false),
      );
      void workspace.until(started, (run) => run.awaitsDebugger === undefined).then(() => resolve(true));
      vscode.debug
        .startDebugging(vscode.workspace.getWorkspaceFolder(started.project.uri), configuration)
        .then(
          (hasStarted) => hasStarted || resolve(false),
          (error: unknown) => {
            log.warn('The debugger did not start.', error);
            resolve(false);
          },
        );
    });
  } finally {
    subscription?.dispose();
  }
}

export async function chooseDebugger(source: string | undefined): Promise<Debugger> {
  const candidates = debuggersFor(source);
  const installed = candidates.find(({ extension }) => vscode.extensions.getExtension(extension));
  if (installed) return installed;
  const { extensions } = answered(
    await vscode.window.showInformationMessage(
      'Debugging needs a debugger for the JVM. Install one, let it import the project, and debug again.',
      ...candidates.map(({ name, extension, needs }) => ({
        title: `Install ${name}`,
        extensions: [...needs, extension],
      })),
    ),
  );
  for (const id of extensions)
    await vscode.commands.executeCommand('workbench.extensions.installExtension', id);
  throw new vscode.CancellationError();
}
