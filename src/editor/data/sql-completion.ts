import * as vscode from 'vscode';
import { messageOf } from '../../common/errors';
import type { CatalogEntry } from '../../runner/data/catalog';
import { quoteName } from '../../runner/data/data-table';
import type { CatalogOwner } from '../../runs/data/data-calls';
import type { Editor } from '../editor';
import type { OpenProject } from '../workspace/open-project';
import { ownerOf } from './catalogs';
import { namesInSql } from './sql-names';

const { Module, Folder, Struct, Interface, Field } = vscode.CompletionItemKind;
const KINDS: Record<CatalogEntry['kind'], vscode.CompletionItemKind> = {
  catalog: Module,
  database: Folder,
  table: Struct,
  view: Interface,
  column: Field,
};

/** Completes the names of a session's catalog in SQL files. It starts no session. */
export function completeSqlNames({ workspace, catalogs, log }: Editor): vscode.Disposable {
  const provideCompletionItems = async (
    document: vscode.TextDocument,
    position: vscode.Position,
  ): Promise<vscode.CompletionItem[]> => {
    const project = workspace.projectOf(document.uri);
    const owner = project && ownerFor(project, document.uri);
    if (!project || !owner) return [];
    const entries = await namesInSql(document.getText(), document.offsetAt(position), (parent) =>
      catalogs.childrenOf(project, owner, parent),
    ).catch((error: unknown) => {
      log.warn(`No names from the catalog: ${messageOf(error)}`);
      return [];
    });
    return entries.map(({ kind, path, type }) => {
      const label = path.at(-1) ?? '';
      const item = new vscode.CompletionItem({ label, description: type ?? kind }, KINDS[kind]);
      item.insertText = /\W/.test(label) ? quoteName(label) : label;
      return item;
    });
  };
  return vscode.languages.registerCompletionItemProvider(
    { scheme: 'file', pattern: '**/*.sql' },
    { provideCompletionItems },
    '.',
  );
}

/** The server that the file would run on, or else the local session that ran a job last. */
function ownerFor(project: OpenProject, uri: vscode.Uri): CatalogOwner | undefined {
  const target = project.pickedTarget ?? project.jobsIn(uri)[0]?.options.target ?? 'local';
  const type = project.targets.get(target)?.type ?? 'spark-submit';
  if (type !== 'spark-submit') return type === 'libra' ? { target } : undefined;
  const { runs, sessions } = project.service;
  const used = runs
    .filter(({ kind }) => kind !== 'test')
    .flatMap(({ sessionId }) => sessions.filter(({ id }) => id === sessionId));
  const [session] = [...used, ...sessions];
  return session && ownerOf(session);
}
