import * as vscode from 'vscode';
import { shippedFile } from '../common/paths';

export async function openManual(): Promise<void> {
  await vscode.commands.executeCommand(
    'markdown.showPreview',
    vscode.Uri.file(shippedFile('../docs/README.md')),
  );
}
