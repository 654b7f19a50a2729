import { basename } from 'node:path';
import * as vscode from 'vscode';
import { messageOf, UserError } from '../common/errors';
import { positionOf } from '../editor/source/diagnostics';
import type { Editor } from '../editor/editor';
import { withoutLinks } from '../editor/launch/progress';
import { subjectOf } from './subject';
import { allowedWithoutTrust, commands } from './table';

export function registerCommands(editor: Editor): vscode.Disposable[] {
  return Object.entries(commands).map(([name, command]) =>
    vscode.commands.registerCommand(`sparkloop.${name}`, async (first: unknown, second: unknown) => {
      // A command that no menu shows can still be called.
      if (!vscode.workspace.isTrusted && !allowedWithoutTrust.includes(name)) {
        askForTrust();
        return;
      }
      try {
        await editor.workspace.loaded;
        await command(editor, subjectOf(first, second));
      } catch (error) {
        report(editor, error);
      }
    }),
  );
}

function askForTrust(): void {
  void showError('Sparkloop runs code from this workspace, so it needs you to trust it.', {
    title: 'Manage Workspace Trust',
    act: () => vscode.commands.executeCommand('workbench.trust.manage'),
  });
}

/** Shows what kept a command from its work. */
export function report({ log, workspace }: Editor, error: unknown): void {
  if (error instanceof vscode.CancellationError) return;
  if (!(error instanceof UserError)) {
    log.error(error instanceof Error ? error : messageOf(error));
    void showError(messageOf(error), { title: 'Show Log', act: () => log.show() });
    return;
  }
  const { message, remedy, location } = error.failure;
  const text = remedy ? `${message} ${remedy}` : message;
  if (!location) {
    void showError(text);
    return;
  }
  const file = vscode.Uri.file(location.file);
  const uri = workspace.projectOf(file)?.uriOf(location.file) ?? file;
  const selection = new vscode.Range(positionOf(location), positionOf(location));
  void showError(`${basename(location.file)}, line ${location.line}: ${text}`, {
    title: 'Go to Line',
    act: () => vscode.commands.executeCommand('vscode.open', uri, { selection }),
  });
}

async function showError(text: string, ...buttons: { title: string; act: () => unknown }[]): Promise<void> {
  const button = await vscode.window.showErrorMessage(withoutLinks(text), ...buttons);
  await button?.act();
}
