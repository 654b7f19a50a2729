import * as vscode from 'vscode';

const SCHEME = 'sparkloop-text';
const texts = new Map<string, string>();

export function provideTexts(): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: ({ query }) => texts.get(query),
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => uri.scheme === SCHEME && texts.delete(uri.query)),
  );
}

/** Opens an answer as a read-only document. The end of its name chooses its language. */
export async function showText(name: string, text: string): Promise<void> {
  const query = String(performance.now());
  texts.set(query, text);
  await vscode.window.showTextDocument(
    vscode.Uri.from({ scheme: SCHEME, path: `/${name.replaceAll('/', ' ')}`, query }),
  );
}
