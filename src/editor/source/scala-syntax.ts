import * as vscode from 'vscode';

const EXTENSION = 'scala-lang.scala';
const HAS_OFFERED = 'hasOfferedScalaSyntax';

/** VS Code opens a Scala file as plain text. This offers the extension that colours it, once. */
export function offerScalaSyntax(globalState: vscode.Memento): vscode.Disposable {
  const offer = async (editor: vscode.TextEditor | undefined): Promise<void> => {
    const { fileName = '', languageId } = editor?.document ?? {};
    if (!fileName.endsWith('.scala') || languageId !== 'plaintext' || globalState.get(HAS_OFFERED)) return;
    void globalState.update(HAS_OFFERED, true);
    const answer = await vscode.window.showInformationMessage(
      'VS Code shows Scala as plain text. The Scala Syntax extension colours it.',
      'Show Extension',
    );
    if (answer) await vscode.commands.executeCommand('extension.open', EXTENSION);
  };
  void offer(vscode.window.activeTextEditor);
  return vscode.window.onDidChangeActiveTextEditor(offer);
}
