import { existsSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';
import type { Editor } from '../editor/editor';
import { createProject } from '../project/scaffold';
import { answered } from './choose';

/** Opening a folder starts the extension anew, so the file to show there is handed over through storage. */
const FILE_TO_SHOW = 'newProjectFile';

const LANGUAGES = [
  { label: 'Java', language: 'java' },
  { label: 'Scala', language: 'scala' },
] as const;

export async function newProject({ globalState }: Editor): Promise<void> {
  const title = 'New Spark Project';
  const { language } = answered(
    await vscode.window.showQuickPick(LANGUAGES, { title, placeHolder: 'Which language?' }),
  );
  const current = vscode.workspace.workspaceFolders?.[0];
  const folders = await vscode.window.showOpenDialog({
    title: 'Folder to create the project in',
    openLabel: 'Create Here',
    defaultUri: current && vscode.Uri.joinPath(current.uri, '..'),
    canSelectFiles: false,
    canSelectFolders: true,
  });
  const parent = answered(folders?.[0]).fsPath;
  const name = await vscode.window.showInputBox({
    title,
    prompt: 'A name for the project and its folder',
    value: 'spark-job',
    ignoreFocusOut: true,
    validateInput: (text) => {
      if (!/^[^\\/:*?"<>|]+$/.test(text.trim())) return 'Give a name that a folder can have.';
      return existsSync(join(parent, text.trim())) ? 'There is a folder of that name already.' : undefined;
    },
  });
  const { root, mainFile } = await createProject(join(parent, answered(name).trim()), language);
  await globalState.update(FILE_TO_SHOW, mainFile);
  const forceNewWindow = current !== undefined;
  await vscode.commands.executeCommand('vscode.openFolder', vscode.Uri.file(root), { forceNewWindow });
}

/** Shows the job of a project that has just been created, if this is its window. */
export async function greetNewProject({ globalState }: Editor): Promise<void> {
  const file = globalState.get(FILE_TO_SHOW);
  if (typeof file !== 'string' || !vscode.workspace.getWorkspaceFolder(vscode.Uri.file(file))) return;
  await globalState.update(FILE_TO_SHOW, undefined);
  await vscode.commands.executeCommand('vscode.open', vscode.Uri.file(file));
}
