import { statSync } from 'node:fs';
import * as vscode from 'vscode';
import { messageOf } from '../../common/errors';
import { type LineCost, lineCosts } from '../../runs/report/line-costs';
import { describeCost } from '../../runs/report/words';
import type { Run } from '../../runs/run';
import { details, isLive, runTitle } from '../status/run-labels';
import { readSettings } from '../settings';
import type { ProjectRun, Workspace } from '../workspace/workspace';

/** How much of a query plan a hover shows. Longer lines would wrap, which hides the shape of the tree. */
const PLAN = { lines: 40, columns: 84 };

/** Shows beside each action what it cost in the last run, until its file is edited. */
export function showLineCosts(workspace: Workspace, log: vscode.LogOutputChannel): vscode.Disposable {
  const decoration = vscode.window.createTextEditorDecorationType({
    after: {
      color: new vscode.ThemeColor('editorCodeLens.foreground'),
      fontStyle: 'italic',
      margin: '0 0 0 2em',
    },
  });
  /** By the editor's name for each file. */
  const marks = new Map<string, ProjectRun & { costs: LineCost[] }>();

  const draw = (): void => {
    for (const editor of vscode.window.visibleTextEditors) {
      const { document } = editor;
      const found = marks.get(document.uri.toString());
      const isShown = found && readSettings(document.uri).showCosts && isAsRun(document, found.run);
      const costs = isShown ? found.costs.filter(({ location }) => location.line <= document.lineCount) : [];
      editor.setDecorations(decoration, found ? costs.map((cost) => markFor(document, cost, found.run)) : []);
    }
  };

  const takeRun = async ({ project, run }: ProjectRun): Promise<void> => {
    const wanted = run.hasReport && readSettings(project.uri).showCosts;
    const costs = wanted ? lineCosts(await project.service.call('getReport', { id: run.id })) : [];
    for (const [key, old] of marks) if (old.project === project && old.run.job === run.job) marks.delete(key);
    for (const cost of costs) {
      const key = project.uriOf(cost.location.file).toString();
      const earlier = marks.get(key);
      marks.set(key, { project, run, costs: [...(earlier?.run === run ? earlier.costs : []), cost] });
    }
    draw();
  };

  return vscode.Disposable.from(
    decoration,
    workspace.onDidChangeRun((change) => {
      if (isLive(change.run)) return;
      takeRun(change).catch((error: unknown) =>
        log.warn(`No costs for run ${change.run.id}: ${messageOf(error)}`),
      );
    }),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length > 0 && marks.delete(document.uri.toString())) draw();
    }),
    vscode.window.onDidChangeVisibleTextEditors(draw),
    vscode.workspace.onDidChangeConfiguration(
      (change) => change.affectsConfiguration('sparkloop.showCosts') && draw(),
    ),
  );
}

/**
 * Whether a document is still as the run compiled it. Its file may also have changed during the run, or while
 * closed.
 */
export function isAsRun({ isDirty, uri }: vscode.TextDocument, { createdAt }: Run): boolean {
  const changedAt = statSync(uri.fsPath, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
  return !isDirty && Math.floor(changedAt) <= Date.parse(createdAt);
}

function markFor(document: vscode.TextDocument, cost: LineCost, run: Run): vscode.DecorationOptions {
  const { end } = document.lineAt(Math.max(0, cost.location.line - 1)).range;
  const contentText = details(cost.times > 1 && `${cost.times} queries`, describeCost(cost));
  const hoverMessage = new vscode.MarkdownString().appendText(runTitle(run));
  if (cost.plan !== undefined) hoverMessage.appendCodeblock(abridge(cost.plan), 'text');
  return { range: new vscode.Range(end, end), hoverMessage, renderOptions: { after: { contentText } } };
}

function abridge(plan: string): string {
  const lines = plan
    .split('\n')
    .map((line) => (line.length > PLAN.columns ? `${line.slice(0, PLAN.columns)}…` : line));
  return (
    lines.length > PLAN.lines ? [...lines.slice(0, PLAN.lines), '… The run report has the rest.'] : lines
  ).join('\n');
}
