import type { SqlTable } from '../../runner/attachments/tables';
import { isNumeric } from '../../runner/data/data-table';

/** A spreadsheet would run such a cell as a formula, or lose its leading zeros or last digits. */
const NOT_PLAIN_TEXT = /^(?:\s*[=+\-@＝＋－＠]|[\t\r\n]|0\d+$|\d{16,}$)/;

/** Excel needs the byte-order mark to take the file for UTF-8. */
export function toCsv(table: SqlTable): string {
  return `\ufeff${toLines(table, ',')}`;
}

export function toClipboard(table: SqlTable): string {
  return toLines(table, '\t');
}

/** NULL is an empty field, and an empty string is "". */
function toLines({ columns, rows }: SqlTable, separator: string): string {
  const isNumber = columns.map(({ type }) => isNumeric(type));
  const lines = [
    columns.map(({ name }) => asText(name)),
    ...rows.map((row) =>
      row.map((cell, column) =>
        cell === null ? '' : isNumber[column] && /\d$/.test(cell) ? cell : asText(cell),
      ),
    ),
  ];
  return lines.map((cells) => `${cells.join(separator)}\r\n`).join('');
}

function asText(cell: string): string {
  const text = NOT_PLAIN_TEXT.test(cell) ? `'${cell}` : cell;
  // Some locales split at a semicolon, which would start a new cell.
  return /^$|^\s|\s$|[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
