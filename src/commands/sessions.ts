import { existsSync } from 'node:fs';
import * as vscode from 'vscode';
import { UserError } from '../common/errors';
import type { Editor } from '../editor/editor';
import { withSlowProgress } from '../editor/progress';
import { details, isLive } from '../editor/run-words';
import { callerFor } from '../editor/settings';
import type { ProjectSession } from '../tree/nodes';
import { sessionLabel, sessionsOf } from '../tree/sessions-view';
import { answered, chooseOne, chooseProject } from './choose';
import type { Subject } from './subject';

export async function startSession(editor: Editor, subject: Subject): Promise<void> {
  const { service, uri } = await chooseProject(editor, subject);
  await withSlowProgress('Starting a Spark session', (options) =>
    service.call('startSession', { caller: callerFor(uri) }, options),
  );
}

export async function restartSession(editor: Editor, subject: Subject): Promise<void> {
  const { project, session } = await chooseSessionToEnd(editor, subject, 'Restart');
  await project.service.call('restartSession', { id: session.id });
}

export async function stopSession(editor: Editor, subject: Subject): Promise<void> {
  const { project, session } = await chooseSessionToEnd(editor, subject, 'Stop');
  await project.service.call('stopSession', { id: session.id });
}

export async function openSparkUi(editor: Editor, subject: Subject): Promise<void> {
  const { uiUrl } = subject.kind === 'run' ? subject.run : (await chooseSession(editor, subject)).session;
  // The address may come from a server, and other schemes would start programs.
  if (uiUrl === undefined || !/^https?:\/\//i.test(uiUrl)) {
    throw new UserError('This session has no Spark UI.', {
      remedy: 'Wait until it has started, and check that spark.ui.enabled is not false.',
    });
  }
  await vscode.env.openExternal(vscode.Uri.parse(uiUrl));
}

export async function showSparkLog(editor: Editor, subject: Subject): Promise<void> {
  const file =
    subject.kind === 'run' ? subject.run.sparkLog : (await chooseSession(editor, subject)).session.logFile;
  if (file === undefined || !existsSync(file)) {
    throw new UserError("Spark's log is not there.", {
      remedy: 'Old logs are cleared away: run the job again.',
    });
  }
  await vscode.commands.executeCommand('vscode.open', vscode.Uri.file(file));
}

async function chooseSession({ workspace }: Editor, subject: Subject): Promise<ProjectSession> {
  if ('session' in subject) return subject;
  const ifNone = new UserError('No session is running.', {
    remedy: 'Run a job, or use "Sparkloop: Start Session".',
  });
  return chooseOne(
    sessionsOf(workspace),
    { placeHolder: 'Which session?', ifNone },
    ({ project, session }) => ({
      label: sessionLabel(session),
      description: details(session.state, project.name, session.appId),
    }),
  );
}

async function chooseSessionToEnd(editor: Editor, subject: Subject, verb: string): Promise<ProjectSession> {
  const chosen = await chooseSession(editor, subject);
  if (chosen.project.service.runs.some((run) => isLive(run) && run.sessionId === chosen.session.id)) {
    const options = { modal: true, detail: 'A job is running in it, and will be ended.' };
    answered(await vscode.window.showWarningMessage(`${verb} this session?`, options, verb));
  }
  return chosen;
}
