import { applyEdits, modify } from 'jsonc-parser';
import * as v from 'valibot';
import * as vscode from 'vscode';
import { describeFailure, toFailure, UserError } from '../common/errors';
import type { Editor } from '../editor/editor';
import type { OpenProject } from '../editor/open-project';
import { CONFIG_FILE } from '../project/config/read';
import { TargetConfig } from '../project/config/targets';
import { probeLibra } from '../runner/libra/libra-target';
import type { Credential } from '../runner/target';
import { answered, chooseProject } from './choose';
import { orActiveFile, type Subject } from './subject';

const title = 'Add a Libra Target';

export async function addTarget(editor: Editor, subject: Subject): Promise<void> {
  const project = await chooseProject(editor, orActiveFile(subject));
  if (project.failure) throw new UserError(project.failure.message, project.failure);
  const url = await ask({
    title,
    prompt: 'The address of a Libra server, or of "sparkloop serve"',
    placeHolder: 'https://libra.example.com',
    validateInput: (text) => {
      const issue = v.safeParse(TargetConfig, { type: 'libra', url: text }).issues?.[0];
      return issue && `The address ${issue.message.replace('\n', ' ')}`;
    },
  });
  const name = await ask({
    title,
    prompt: 'A name for this target',
    value: /^\d|^localhost$|^\[/.test(new URL(url).hostname) ? 'libra' : new URL(url).hostname.split('.')[0],
    validateInput: (text) => {
      if (!/^[\p{L}\p{N}_.-]+$/u.test(text.trim()))
        return 'Use letters, digits, dots, dashes and underscores.';
      return text.trim() === 'local' || project.targets.has(text.trim())
        ? 'There is a target of that name already.'
        : undefined;
    },
  });
  const credential = await askForCredential(url);
  const config: TargetConfig = { type: 'libra', url };
  await testConnection(name, config, credential, 'Add Anyway');
  if (credential) await editor.credentials.set(url, credential);
  await writeTarget(editor, project, name, config);
  await project.pickTarget(name);
  await editor.workspace.reload();
}

export async function askForCredential(url: string): Promise<Credential | undefined> {
  const ways = ['No sign-in', 'Token', 'User and password'];
  const options = {
    title: `Sign in to ${url}`,
    placeHolder: "Kept in VS Code's secret storage, for this address alone",
    ignoreFocusOut: true,
  };
  const way = answered(await vscode.window.showQuickPick(ways, options));
  const askFor = async (prompt: string, password: boolean): Promise<string> =>
    answered(
      await vscode.window.showInputBox({ title: options.title, prompt, password, ignoreFocusOut: true }),
    );
  if (way === 'Token') return { kind: 'bearer', token: (await askFor('The bearer token', true)).trim() };
  if (way === 'No sign-in') return undefined;
  return {
    kind: 'basic',
    user: await askFor('The user name', false),
    password: await askFor('The password', true),
  };
}

/** Returns if the server answers, or if the user chooses to go on without it. */
export async function testConnection(
  name: string,
  config: TargetConfig,
  credential: Credential | undefined,
  anyway: string,
): Promise<void> {
  try {
    const progress = { location: vscode.ProgressLocation.Window, title: `Connecting to ${name}` };
    const { sparkVersion } = await vscode.window.withProgress(progress, () => probeLibra(config, credential));
    void vscode.window.showInformationMessage(
      `Connected to ${name}${sparkVersion ? `, which has Spark ${sparkVersion}` : ''}.`,
    );
  } catch (error) {
    const options = { modal: true, detail: describeFailure(toFailure(error)) };
    answered(
      await vscode.window.showWarningMessage(`The connection test for ${name} failed.`, options, anyway),
    );
  }
}

async function ask(options: vscode.InputBoxOptions): Promise<string> {
  return answered(await vscode.window.showInputBox({ ...options, ignoreFocusOut: true })).trim();
}

/** Goes through the editor's own document, so that comments, encoding and unsaved edits are kept. */
async function writeTarget(
  { runOnSave }: Editor,
  project: OpenProject,
  name: string,
  config: TargetConfig,
): Promise<void> {
  const uri = vscode.Uri.joinPath(project.uri, CONFIG_FILE);
  const creation = new vscode.WorkspaceEdit();
  creation.createFile(uri, { ignoreIfExists: true });
  await vscode.workspace.applyEdit(creation);
  const document = await vscode.workspace.openTextDocument(uri);
  const before = document.getText();
  const text = before.trim() === '' ? '{}\n' : before;
  const formattingOptions = { insertSpaces: !/^\t/m.test(text), tabSize: /^ +/m.exec(text)?.[0].length ?? 2 };
  const after = applyEdits(text, modify(text, ['targets', name], config, { formattingOptions }));
  const edit = new vscode.WorkspaceEdit();
  edit.replace(uri, new vscode.Range(document.positionAt(0), document.positionAt(before.length)), after);
  if (!(await vscode.workspace.applyEdit(edit))) {
    throw new UserError(`${CONFIG_FILE} could not be edited.`, { remedy: 'Check that it is not read-only.' });
  }
  await runOnSave.saveWithoutRunning(project);
}
