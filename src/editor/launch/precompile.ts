import * as vscode from 'vscode';
import { debounce } from '../../common/debounce';
import { messageOf } from '../../common/errors';
import { callerFor, readSettings } from '../settings';
import type { Workspace } from '../workspace/workspace';

const PAUSE_MS = 250;

/** Has unsaved sources compiled at each pause in typing, where a session is up, so that a save finds that done. */
export function precompileWhileTyping(workspace: Workspace, log: vscode.LogOutputChannel): vscode.Disposable {
  const edited = new Set<vscode.TextDocument>();
  let isBusy = false;

  const precompile = async (document: vscode.TextDocument): Promise<void> => {
    const project = workspace.projectOf(document.uri);
    const file = project?.fileOf(document.uri);
    if (!project || file === undefined || !document.isDirty || document.isClosed) return;
    const { service } = project;
    // A compile would take a core from a run.
    if (service.sessions.length === 0 || service.sessions.some(({ state }) => state === 'busy')) return;
    if (!readSettings(project.uri).warmUp) return;
    await service.call('precompile', {
      caller: callerFor(project.uri),
      texts: { [file]: document.getText() },
    });
  };

  const afterPause = debounce(() => {
    const [document] = edited;
    if (isBusy || !document) return;
    edited.delete(document);
    isBusy = true;
    void precompile(document)
      .catch((error: unknown) => log.info(`Unsaved text was not compiled: ${messageOf(error)}`))
      .finally(() => {
        isBusy = false;
        if (edited.size > 0) afterPause();
      });
  }, PAUSE_MS);

  return vscode.Disposable.from(
    { dispose: () => afterPause.cancel() },
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length === 0 || !/\.(?:java|scala)$/.test(document.fileName)) return;
      edited.add(document);
      afterPause();
    }),
  );
}
