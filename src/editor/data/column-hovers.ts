import * as vscode from 'vscode';
import { counted } from '../../common/quantities';
import { readSettings } from '../settings';
import { SOURCE_GLOB } from '../workspace/workspace';
import { listColumns, summarizeColumns } from './column-words';
import type { NotedDocuments } from './noted-documents';
import { datasetMadeBy, type MadeDataset, schemaOfVariable } from './schemas';

export const SOURCES: vscode.DocumentSelector = { scheme: 'file', pattern: SOURCE_GLOB };

/** Shows a Dataset's columns on hover, and at the end of each line that changes them. */
export function showColumns(documents: NotedDocuments): vscode.Disposable {
  const provideHover = async (
    document: vscode.TextDocument,
    position: vscode.Position,
  ): Promise<vscode.Hover | undefined> => {
    const found = await documents.get(document);
    const offset = document.offsetAt(position);
    const at =
      found?.noted.source.tokens.findIndex(
        (token) =>
          token.kind === 'word' && token.offset <= offset && offset < token.offset + token.text.length,
      ) ?? -1;
    if (!found || at < 0) return undefined;
    const { noted, run } = found;
    const call = noted.source.callAt(at);
    const isMember = noted.source.textAt(at - 1) === '.';
    const variable = isMember ? undefined : schemaOfVariable(noted, at);
    const dataset = (call && datasetMadeBy(noted, call)) ?? (variable && { ...variable, changes: undefined });
    return dataset && new vscode.Hover(describe(dataset, run.id, document.uri));
  };

  const provideInlayHints = async (document: vscode.TextDocument): Promise<vscode.InlayHint[]> => {
    const found = readSettings(document.uri).showColumns ? await documents.get(document) : undefined;
    if (!found) return [];
    const { noted, run } = found;
    const hints = new Map<number, vscode.InlayHint>();
    for (const call of noted.source.calls.toSorted((a, b) => a.last - b.last)) {
      const dataset = datasetMadeBy(noted, call);
      const summary = dataset && summarizeColumns(dataset.columns, dataset.changes);
      const line = noted.source.lineOf(call.last) - 1;
      if (!dataset || summary === undefined || line >= document.lineCount) continue;
      const hint = new vscode.InlayHint(
        document.lineAt(line).range.end,
        dataset.isSure ? summary : `${summary} (out of date)`,
      );
      hints.set(
        line,
        Object.assign(hint, { paddingLeft: true, tooltip: describe(dataset, run.id, document.uri) }),
      );
    }
    return [...hints.values()];
  };

  return vscode.Disposable.from(
    vscode.languages.registerHoverProvider(SOURCES, { provideHover }),
    vscode.languages.registerInlayHintsProvider(SOURCES, {
      provideInlayHints,
      onDidChangeInlayHints: documents.onDidChange,
    }),
  );
}

function describe(
  { columns, changes, isSure, varies, line }: MadeDataset,
  run: string,
  uri: vscode.Uri,
): vscode.MarkdownString {
  const remark = varies ? ', the last of several schemas here' : isSure ? '' : ', and out of date';
  const args = encodeURIComponent(JSON.stringify([uri.toString(), line]));
  const text = new vscode.MarkdownString(
    `**${counted(columns.length, 'column')}** in run ${run}${remark} · [Preview Data](command:sparkloop.previewData?${args})`,
  );
  text.isTrusted = { enabledCommands: ['sparkloop.previewData'] };
  // A longer fence than any name can hold keeps the job's names out of the Markdown.
  const lines = listColumns(columns, changes);
  const fence = '`'.repeat(Math.max(2, ...(lines.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return text.appendMarkdown(`\n\n${fence}diff\n${lines}\n${fence}`);
}
