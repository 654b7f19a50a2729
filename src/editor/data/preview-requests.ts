import { basename } from 'node:path';
import * as vscode from 'vscode';
import { UserError } from '../../common/errors';
import { parseContent } from '../../runner/attachments/attachments';
import type { Place } from '../../runner/data/place';
import type { CatalogOwner } from '../../runs/data/data-calls';
import { isAsRun } from '../source/line-costs';
import type { OpenProject } from '../workspace/open-project';
import type { ProjectRun } from '../workspace/workspace';
import type { PreviewRequest } from './previews';

/** Follows the line of the open preview through edits. There is only one, so a new one ends the last. */
let following: vscode.Disposable | undefined;

/** `line` is as the last run had it, and `lineNow` as the document has it. Both count from 1. */
export function linePreview(
  project: OpenProject,
  document: vscode.TextDocument,
  line: number,
  lineNow: number,
): PreviewRequest {
  const file = project.fileOf(document.uri) ?? document.fileName;
  let offset = document.offsetAt(
    new vscode.Position(lineNow - 1, document.lineAt(lineNow - 1).firstNonWhitespaceCharacterIndex),
  );
  following?.dispose();
  following = vscode.workspace.onDidChangeTextDocument((event) => {
    if (event.document.uri.toString() !== document.uri.toString()) return;
    for (const { rangeOffset, rangeLength, text } of event.contentChanges)
      if (rangeOffset + rangeLength <= offset) offset += text.length - rangeLength;
  });
  const on = (asRun: number): PreviewRequest => ({
    project,
    title: `${basename(file)}:${asRun}`,
    subject: { kind: 'line', file, line: asRun },
    async after(run) {
      const steps = await project.service.call('getSteps', { file });
      if (steps && steps.run.id !== run.id) return undefined;
      const now = await vscode.workspace.openTextDocument(document.uri);
      if (!isAsRun(now, run))
        throw new UserError(`${basename(file)} has been edited since the run began.`, {
          remedy: 'Run it again.',
        });
      return on(now.positionAt(offset).line + 1);
    },
  });
  return on(line);
}

export async function placesOf({ project, run }: ProjectRun): Promise<Place[]> {
  return (
    parseContent('places', await project.service.call('getAttachment', { id: run.id, name: 'places' })) ?? []
  );
}

export async function placePreview({ project, run }: ProjectRun, index: number): Promise<PreviewRequest> {
  const shown = (await placesOf({ project, run }))[index];
  return {
    project,
    title: basename(shown?.place ?? ''),
    subject: { kind: 'place', run: run.id, index },
    async after(next) {
      const places = await placesOf({ project, run: next });
      const again = places.findIndex(
        ({ place, isOutput }) => place === shown?.place && isOutput === shown.isOutput,
      );
      return again < 0 ? undefined : placePreview({ project, run: next }, again);
    },
  };
}

export function tablePreview(project: OpenProject, owner: CatalogOwner, path: string[]): PreviewRequest {
  const request: PreviewRequest = {
    project,
    title: path.join('.'),
    subject: { kind: 'table', owner, path },
    after: ({ sessionId, target }) =>
      Promise.resolve(
        ('session' in owner ? sessionId === owner.session : target === owner.target) ? request : undefined,
      ),
  };
  return request;
}
