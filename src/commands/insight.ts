import * as vscode from 'vscode';
import { UserError } from '../common/errors';
import { positionOf } from '../editor/source/diagnostics';
import type { Editor } from '../editor/editor';
import { placePreview } from '../editor/data/preview-requests';
import type { ButtonPress } from '../editor/pages/panel';
import { reportPage } from '../editor/pages/report-page';
import { rowsPage } from '../editor/pages/rows-page';
import { exportRows } from '../editor/pages/export-rows';
import { shortName } from '../editor/status/run-labels';
import { uriForText } from '../editor/output/text-documents';
import type { ProjectRun } from '../editor/workspace/workspace';
import { hasBegun, requireRunBefore } from '../runs/record/comparison';
import type { Run } from '../runs/run';
import { readStdout } from '../service/stdout';
import { runsOf } from './choose';
import type { Subject } from './subject';
import { parseContent } from '../runner/attachments/attachments';

export async function showReport(editor: Editor, subject: Subject): Promise<void> {
  const { project, run } = newestRun(editor, subject, ({ hasReport }) => hasReport, 'has done work in Spark');
  const title = nameOf(run);
  const { body, locations } = reportPage(await project.service.call('getReport', { id: run.id }), title);
  const open = async ({ action, index }: ButtonPress): Promise<void> => {
    if (action === 'preview') return editor.previews.open(await placePreview({ project, run }, index));
    const location = locations[index];
    if (!location) return;
    const selection = new vscode.Range(positionOf(location), positionOf(location));
    await vscode.window.showTextDocument(project.uriOf(location.file), {
      selection,
      viewColumn: vscode.ViewColumn.One,
    });
  };
  editor.panels.report.show({ title: `Report: ${title}`, body, onPress: open }, { preserveFocus: false });
}

export async function compareWithPrevious(editor: Editor, subject: Subject): Promise<void> {
  const { project, run } = newestRun(editor, subject, hasBegun, 'has got past its build');
  const before = requireRunBefore(run, project.service.runs);
  const sides = [before, run].map(async (side) =>
    uriForText(nameOf(side), (await readStdout(project.service, side.id)).toString()),
  );
  const title = `${shortName(run)}: run ${before.id} ↔ run ${run.id}`;
  await vscode.commands.executeCommand('vscode.diff', ...(await Promise.all(sides)), title);
}

export async function showRows(editor: Editor, subject: Subject): Promise<void> {
  const { project, run } = newestRun(editor, subject, ({ hasTables }) => hasTables, 'of SQL has given rows');
  const tables =
    parseContent('tables', await project.service.call('getAttachment', { id: run.id, name: 'tables' })) ?? [];
  editor.panels.rows.show(
    {
      title: `Rows: ${nameOf(run)}`,
      body: rowsPage(tables),
      onPress: (press) => exportRows(tables, press, project.uri),
    },
    { preserveFocus: true },
  );
}

function nameOf(run: Run): string {
  return `${shortName(run)} (run ${run.id})`;
}

/** The run of a row, or else the newest that fits. */
export function newestRun(
  editor: Editor,
  subject: Subject,
  fits: (run: Run) => boolean | undefined,
  what: string,
): ProjectRun {
  const found = runsOf(editor, subject).find(({ run }) => fits(run));
  if (found) return found;
  throw new UserError(`No run ${what} yet.`, { remedy: 'Run a job first.' });
}
