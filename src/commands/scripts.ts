import * as vscode from 'vscode';
import { UserError } from '../common/errors';
import type { Editor } from '../editor/editor';
import { chooseProjectOrFolder } from './choose';
import { saveAndStart } from './start';
import { orActiveFile, type Subject } from './subject';

/** The selection in any file, or else a whole SQL file. */
export async function runSql(editor: Editor, subject: Subject): Promise<void> {
  const active = vscode.window.activeTextEditor;
  const uri = uriOf(subject);
  const shown = active && active.document.uri.toString() === uri?.toString() ? active : undefined;
  if (uri?.scheme === 'file' && /\.sql$/i.test(uri.path) && (shown?.selection.isEmpty ?? true))
    return runFile(editor, uri);
  const isSql = shown?.document.languageId === 'sql';
  const sql =
    shown?.selection.isEmpty && !isSql
      ? ''
      : shown?.document.getText(shown.selection.isEmpty ? undefined : shown.selection);
  if (!uri || !sql?.trim())
    throw new UserError('There is no SQL to run.', { remedy: 'Select some, or open a .sql file.' });
  const project = await chooseProjectOrFolder(editor, uri);
  await saveAndStart(editor, project, () => editor.launcher.start(project, { sql, options: {} }, 'manual'));
}

export async function runPythonFile(editor: Editor, subject: Subject): Promise<void> {
  const uri = uriOf(subject);
  if (uri?.scheme !== 'file' || !/\.py$/i.test(uri.path)) {
    throw new UserError('There is no Python file to run.', {
      remedy: 'Open a .py file that has been saved.',
    });
  }
  await runFile(editor, uri);
}

async function runFile(editor: Editor, uri: vscode.Uri): Promise<void> {
  const project = await chooseProjectOrFolder(editor, uri);
  const job = project.fileOf(uri) ?? uri.fsPath;
  await saveAndStart(editor, project, () => editor.launcher.start(project, { job, options: {} }, 'manual'));
}

function uriOf(subject: Subject): vscode.Uri | undefined {
  const file = orActiveFile(subject);
  return file.kind === 'file' ? file.uri : undefined;
}
