import * as vscode from 'vscode';
import { counted } from '../../common/quantities';
import type { SqlTable } from '../../runner/attachments/tables';
import type { ButtonPress } from './panel';
import { toClipboard, toCsv } from './spreadsheet';

const MESSAGE_MS = 4000;

/** Copies or saves the rows that a page shows, in its order. */
export async function exportRows(
  tables: SqlTable[],
  { action, index, order }: ButtonPress,
  folder: vscode.Uri,
): Promise<void> {
  const table = tables[index];
  if (!table) return;
  const sorted = { ...table, rows: order.map((row) => table.rows[row] ?? []) };
  await (action === 'save' ? save(sorted, folder) : copy(sorted));
}

async function copy(table: SqlTable): Promise<void> {
  await vscode.env.clipboard.writeText(toClipboard(table));
  vscode.window.setStatusBarMessage(`Copied ${counted(table.rows.length, 'row')}`, MESSAGE_MS);
}

async function save(table: SqlTable, folder: vscode.Uri): Promise<void> {
  const defaultUri = vscode.Uri.joinPath(folder, 'result.csv');
  const file = await vscode.window.showSaveDialog({ defaultUri, filters: { CSV: ['csv'] } });
  if (!file) return;
  await vscode.workspace.fs.writeFile(file, Buffer.from(toCsv(table)));
  vscode.window.setStatusBarMessage(`Saved ${counted(table.rows.length, 'row')}`, MESSAGE_MS);
}
