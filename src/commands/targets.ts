import * as vscode from 'vscode';
import { UserError } from '../common/errors';
import type { Editor } from '../editor/editor';
import { callerFor } from '../editor/settings';
import { addressOf } from '../project/config/targets';
import { addTarget, askForCredential, testConnection } from './add-target';
import { answered, chooseOne, chooseProject } from './choose';
import { orActiveFile, type Subject } from './subject';

export async function selectTarget(editor: Editor, subject: Subject): Promise<void> {
  const project = await chooseProject(editor, orActiveFile(subject));
  const item = (
    target: string | undefined,
    label: string,
    description: string,
  ): vscode.QuickPickItem & { target?: string } => ({
    target,
    label,
    description: target === project.pickedTarget ? `${description} (current)` : description,
  });
  const add = { label: '$(add) Add Target...', target: undefined };
  const items = [
    item(undefined, '$(settings) As each job says', 'its "target" in sparkloop.json, or else local'),
    item('local', '$(vm) local', 'this machine'),
    ...[...project.targets].map(([name, config]) => item(name, `$(cloud) ${name}`, addressOf(config))),
    add,
  ];
  const picked = answered(
    await vscode.window.showQuickPick(items, {
      placeHolder: `Where should the jobs of ${project.name} run?`,
    }),
  );
  await (picked === add
    ? addTarget(editor, { kind: 'project', project })
    : project.pickTarget(picked.target));
}

export async function setCredentials(editor: Editor, subject: Subject): Promise<void> {
  const project = await chooseProject(editor, orActiveFile(subject));
  const all = project.servers.filter(([name]) => !('session' in subject) || subject.session.target === name);
  const ifNone = new UserError('This project has no server to sign in to.', {
    remedy: 'Use "Sparkloop: Add Target".',
  });
  const [name, config] = await chooseOne(
    all,
    { placeHolder: 'Which target?', ifNone },
    ([label, { url }]) => ({ label, description: url }),
  );
  const credential = await askForCredential(config.url);
  await testConnection(name, config, { credential, caller: callerFor(project.uri) }, 'Save Anyway');
  await editor.credentials.set(config.url, credential);
  await editor.workspace.reload();
}
