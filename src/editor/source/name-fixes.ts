import * as vscode from 'vscode';
import { SOURCE_GLOB } from '../workspace/workspace';

/** VS Code hands a provider the same objects that were put into a collection. */
const fixes = new WeakMap<vscode.Diagnostic, { wrong: string; names: string[] }>();

/** Gives a problem a quick fix for each name that may be meant. */
export function offerNames(problem: vscode.Diagnostic, wrong: string, names: string[]): vscode.Diagnostic {
  fixes.set(problem, { wrong, names });
  return problem;
}

export function provideNameFixes(): vscode.Disposable {
  const provideCodeActions = (
    document: vscode.TextDocument,
    _range: vscode.Range,
    { diagnostics }: vscode.CodeActionContext,
  ): vscode.CodeAction[] =>
    diagnostics.flatMap((problem) => {
      const { wrong = '', names = [] } = fixes.get(problem) ?? {};
      const range = new vscode.Range(problem.range.start, problem.range.start.translate(0, wrong.length));
      // A problem's range is not moved by edits.
      if (document.getText(range) !== wrong) return [];
      return names.map((name, index) => {
        const fix = new vscode.CodeAction(`Change to "${name}"`, vscode.CodeActionKind.QuickFix);
        fix.edit = new vscode.WorkspaceEdit();
        fix.edit.replace(document.uri, range, JSON.stringify(name).slice(1, -1));
        fix.diagnostics = [problem];
        fix.isPreferred = index === 0;
        return fix;
      });
    });
  return vscode.languages.registerCodeActionsProvider(
    { scheme: 'file', pattern: SOURCE_GLOB },
    { provideCodeActions },
    { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] },
  );
}
