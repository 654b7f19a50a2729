import { relative } from 'node:path';
import * as vscode from 'vscode';
import { UserError } from '../common/errors';
import { isInside } from '../common/is-inside';
import { linePreview, placePreview, tablePreview } from '../editor/data/preview-requests';
import type { PreviewRequest } from '../editor/data/previews';
import type { Editor } from '../editor/editor';
import { resultWithProgress } from '../editor/launch/progress';
import { dataDiffPage } from '../editor/pages/data-diff-page';
import { callerFor, readSettings } from '../editor/settings';
import { shortName } from '../editor/status/run-labels';
import { requireRunBefore } from '../runs/record/comparison';
import { answered } from './choose';
import { newestRun } from './insight';
import type { Subject } from './subject';

export async function previewData(editor: Editor, subject: Subject): Promise<void> {
  if (subject.kind === 'place') return editor.previews.open(await placePreview(subject, subject.index));
  if (subject.kind === 'catalog' && subject.entry)
    return editor.previews.open(tablePreview(subject.project, subject.owner, subject.entry.path));
  await editor.previews.open(await chooseLine(editor, subject));
}

/** A hover's link names a line as the run had it. The cursor's line must be traced back to that. */
async function chooseLine({ workspace, notedDocuments }: Editor, subject: Subject): Promise<PreviewRequest> {
  const active = vscode.window.activeTextEditor;
  const document =
    subject.kind === 'line' ? await vscode.workspace.openTextDocument(subject.uri) : active?.document;
  const project = document && workspace.projectOf(document.uri);
  const noted = document && (await notedDocuments.get(document))?.noted;
  if (!project || !noted) {
    throw new UserError('No run has noted the Datasets of this file as it is.', {
      remedy: 'Run a job or a test that uses it, and put the cursor on a line that makes a Dataset.',
    });
  }
  const { source } = noted;
  const steps = source.calls.flatMap((call) => {
    const step = noted.stepOf(call);
    return step ? { line: step.line, first: source.lineOf(call.at), last: source.lineOf(call.last) } : [];
  });
  const cursor = (active?.selection.active.line ?? 0) + 1;
  const chosen =
    subject.kind === 'line'
      ? steps.find(({ line }) => line === subject.line)
      : (steps.find(({ first }) => first === cursor) ??
        steps.findLast(({ first, last }) => first <= cursor && cursor <= last));
  if (chosen) return linePreview(project, document, chosen.line, chosen.first);
  throw new UserError('The last run made no Dataset on this line.', {
    remedy: 'Choose a line that it reached, or run the job again.',
  });
}

export async function compareData(editor: Editor, subject: Subject): Promise<void> {
  const { project, run } = newestRun(
    editor,
    subject,
    ({ hasOutputs }) => hasOutputs,
    'has written a file or a table',
  );
  const before = requireRunBefore(run, project.service.runs);
  const title = `${shortName(run)}: data of run ${before.id} ↔ run ${run.id}`;
  const nameOf = (place: string): string =>
    (isInside(project.root, place) && relative(project.root, place)) || place;
  const show = async (key: string[]): Promise<void> => {
    const params = { caller: callerFor(project.uri), key, limit: readSettings(project.uri).sqlRowLimit };
    const outputs = await resultWithProgress('Comparing the outputs', (options) =>
      project.service.call('diffData', { ...params, ids: [before.id, run.id] }, options),
    );
    const chooseKey = async ({ index }: { index: number }): Promise<void> => {
      const items = (outputs[index]?.diff?.columns ?? []).map(({ name, type }) => ({
        label: name,
        description: type,
        picked: key.includes(name),
      }));
      const picked = await vscode.window.showQuickPick(items, {
        placeHolder: 'Which columns identify a row?',
        canPickMany: true,
      });
      await show(answered(picked).map(({ label }) => label));
    };
    editor.panels.dataDiff.show(
      { title, body: dataDiffPage(title, outputs, key, nameOf), onPress: chooseKey },
      { preserveFocus: false },
    );
  };
  await show([]);
}
