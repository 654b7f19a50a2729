import { compareCells } from './compare';

declare function acquireVsCodeApi(): { postMessage(message: unknown): void };

const editor = acquireVsCodeApi();
const NEXT_ORDER: Record<string, string> = { none: 'ascending', ascending: 'descending', descending: 'none' };

function rowsAround(button: Element): HTMLTableRowElement[] {
  return [...(button.closest('section')?.querySelectorAll<HTMLTableRowElement>('tr[data-row]') ?? [])];
}

function sortBy(head: HTMLTableCellElement): void {
  const order = NEXT_ORDER[head.ariaSort ?? 'none'] ?? 'none';
  for (const other of head.parentElement?.children ?? []) other.ariaSort = other === head ? order : 'none';
  const sign = { ascending: 1, descending: -1 }[order] ?? 0;
  const areNumbers = head.classList.contains('number');
  const keyed = rowsAround(head).map((row) => {
    const cell = row.cells[head.cellIndex];
    return {
      row,
      place: Number(row.dataset.row),
      text: !cell || cell.classList.contains('null') ? null : cell.textContent,
    };
  });
  keyed.sort((a, b) => sign * compareCells(a.text, b.text, areNumbers) || a.place - b.place);
  head.closest('table')?.tBodies[0]?.replaceChildren(...keyed.map(({ row }) => row));
}

document.addEventListener('click', ({ target }) => {
  const button = target instanceof Element ? target.closest('button') : null;
  if (!button) return;
  const { action, index } = button.dataset;
  const head = button.closest('th');
  if (action !== undefined) {
    const order = rowsAround(button).map(({ dataset }) => Number(dataset.row));
    editor.postMessage({ action, index: Number(index), order });
  } else if (head) {
    sortBy(head);
  }
});
