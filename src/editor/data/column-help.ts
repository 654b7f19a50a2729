import * as vscode from 'vscode';
import { debounce } from '../../common/debounce';
import { offerNames } from '../source/name-fixes';
import { SOURCES } from './column-hovers';
import { completionsAt, unknownNames } from './column-names';
import type { NotedDocuments } from './noted-documents';

const TYPING_PAUSE_MS = 400;

/** Completes the names of columns in strings, and underlines those that are certainly wrong. */
export function helpWithColumnNames(documents: NotedDocuments): vscode.Disposable {
  const collection = vscode.languages.createDiagnosticCollection('sparkloop.columns');

  const provideCompletionItems = async (
    document: vscode.TextDocument,
    position: vscode.Position,
  ): Promise<vscode.CompletionItem[]> => {
    const found = await documents.get(document);
    const {
      start = 0,
      end = 0,
      names = [],
    } = (found && completionsAt(found.noted, document.offsetAt(position))) ?? {};
    return names.map(({ column, text }, index) => {
      const label = { label: column.name, description: column.type };
      const item = new vscode.CompletionItem(label, vscode.CompletionItemKind.Field);
      item.insertText = text;
      item.sortText = String(index).padStart(6, '0');
      item.range = rangeIn(document, start, end);
      return item;
    });
  };

  const check = async (document: vscode.TextDocument): Promise<void> => {
    const found = vscode.languages.match(SOURCES, document) > 0 ? await documents.get(document) : undefined;
    const problems = (found ? unknownNames(found.noted) : []).map(({ start, end, name, nearest }) => {
      const message = `The data has no column or field "${name}" at this step.`;
      const problem = new vscode.Diagnostic(
        rangeIn(document, start, end),
        message,
        vscode.DiagnosticSeverity.Error,
      );
      return offerNames(Object.assign(problem, { source: 'Sparkloop' }), name, nearest);
    });
    if (problems.length > 0 || collection.has(document.uri)) collection.set(document.uri, problems);
  };
  const checkSoon = debounce(() => {
    const documentsShown = vscode.window.visibleTextEditors.map(({ document }) => document);
    const marked = vscode.workspace.textDocuments.filter(({ uri }) => collection.get(uri)?.length);
    for (const document of new Set([...documentsShown, ...marked])) void check(document);
  }, TYPING_PAUSE_MS);

  return vscode.Disposable.from(
    collection,
    { dispose: () => checkSoon.cancel() },
    vscode.languages.registerCompletionItemProvider(SOURCES, { provideCompletionItems }, '"', '.'),
    vscode.workspace.onDidChangeTextDocument(({ document }) => document.uri.scheme === 'file' && checkSoon()),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => collection.delete(uri)),
    documents.onDidChange(() => checkSoon()),
  );
}

function rangeIn(document: vscode.TextDocument, start: number, end: number): vscode.Range {
  return new vscode.Range(document.positionAt(start), document.positionAt(end));
}
