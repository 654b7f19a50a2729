import { compareCells } from './compare';

/** How the first table is sorted and filtered. It outlives the page, which a new run replaces. */
interface View {
  column?: string;
  order?: string;
  filter?: string;
}

declare function acquireVsCodeApi(): {
  postMessage(message: unknown): void;
  getState(): Record<string, View> | undefined;
  setState(state: Record<string, View>): void;
};

const editor = acquireVsCodeApi();
const NEXT_ORDER: Record<string, string> = { none: 'ascending', ascending: 'descending', descending: 'none' };

function rowsAround(element: Element): HTMLTableRowElement[] {
  return [...(element.closest('section')?.querySelectorAll<HTMLTableRowElement>('tr[data-row]') ?? [])];
}

function textOf(cell: Element | undefined): string | null {
  return !cell || cell.classList.contains('null')
    ? null
    : (cell.querySelector('summary') ?? cell).textContent;
}

function sortBy(head: HTMLTableCellElement, order: string): void {
  for (const other of head.parentElement?.children ?? []) other.ariaSort = other === head ? order : 'none';
  const sign = { ascending: 1, descending: -1 }[order] ?? 0;
  const areNumbers = head.classList.contains('number');
  const keyed = rowsAround(head).map((row) => ({
    row,
    place: Number(row.dataset.row),
    text: textOf(row.cells[head.cellIndex]),
  }));
  keyed.sort((a, b) => sign * compareCells(a.text, b.text, areNumbers) || a.place - b.place);
  head.closest('table')?.tBodies[0]?.replaceChildren(...keyed.map(({ row }) => row));
}

function filterBy(input: HTMLInputElement): void {
  const wanted = input.value.toLowerCase();
  for (const row of rowsAround(input))
    row.hidden = ![...row.cells].some((cell) => (textOf(cell) ?? 'NULL').toLowerCase().includes(wanted));
}

/** The same file or table has the same view, whichever line or run it is shown for. */
function viewKey(): string {
  return document.title.replace(/:\d+$/, '');
}

function remember(element: Element, change: View): void {
  if (element.closest('section') !== document.querySelector('section')) return;
  editor.setState({ [viewKey()]: { ...editor.getState()?.[viewKey()], ...change } });
}

function restore({ column, order = 'none', filter = '' }: View): void {
  const first = document.querySelector('section');
  const head = [...(first?.querySelectorAll('button.sort') ?? [])]
    .find(({ textContent }) => textContent === column)
    ?.closest('th');
  if (head) sortBy(head, order);
  const input = first?.querySelector('input');
  if (input && filter !== '') filterBy(Object.assign(input, { value: filter }));
}

document.addEventListener('click', ({ target }) => {
  const button = target instanceof Element ? target.closest('button') : null;
  if (!button) return;
  const { action, index } = button.dataset;
  const head = button.closest('th');
  if (action !== undefined) {
    const order = rowsAround(button).flatMap(({ dataset, hidden }) => (hidden ? [] : Number(dataset.row)));
    editor.postMessage({ action, index: Number(index), order });
  } else if (head) {
    const order = NEXT_ORDER[head.ariaSort ?? 'none'] ?? 'none';
    sortBy(head, order);
    remember(head, { column: button.textContent, order });
  }
});

document.addEventListener('input', ({ target }) => {
  if (!(target instanceof HTMLInputElement)) return;
  filterBy(target);
  remember(target, { filter: target.value });
});

restore(editor.getState()?.[viewKey()] ?? {});
