import * as vscode from 'vscode';
import { OUTPUT_LANGUAGE, SHOWN_CHARACTERS } from './output';
import { runTitle, shortName } from './run-words';
import { TextTail } from './text-tail';
import { Transcript } from './transcript';
import type { ProjectRun, Workspace } from './workspace';

const SCHEME = 'sparkloop-run';

/** Opens a past run's output as a read-only document, which can be searched and compared with another. */
export async function openRunDocument({ run }: ProjectRun): Promise<void> {
  const name = `${shortName(run)} (run ${run.id})`.replaceAll('/', '-');
  const document = await vscode.workspace.openTextDocument(
    vscode.Uri.from({ scheme: SCHEME, path: `/${name}`, query: keyOf(run) }),
  );
  await vscode.window.showTextDocument(
    await vscode.languages.setTextDocumentLanguage(document, OUTPUT_LANGUAGE),
  );
}

export function provideRunDocuments(workspace: Workspace): vscode.Disposable {
  return vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
    provideTextDocumentContent: async (uri) => {
      await workspace.loaded;
      const found = workspace.runs.find(({ run }) => keyOf(run) === uri.query);
      return found ? readWholeRun(found) : 'This run is no longer in the history.';
    },
  });
}

/** Ids are only unique within a project. */
function keyOf(run: ProjectRun['run']): string {
  return `${run.id}@${run.createdAt}`;
}

async function readWholeRun({ project, run }: ProjectRun): Promise<string> {
  const text = new TextTail(SHOWN_CHARACTERS);
  const writer = new Transcript((part) => text.add(part)).open(runTitle(run));
  const buildFailed = run.state === 'FAILED' && !run.transitions.some(({ state }) => state === 'SUBMITTED');
  await project.service.call(
    'readOutput',
    { id: run.id, from: 0, follow: false },
    {
      onOutput: ({ stream, bytes }) => {
        if (stream !== 'build' || buildFailed) writer.write(stream, bytes);
      },
    },
  );
  writer.end();
  return text.toString();
}
