import { isNumeric, textOfCell } from '../../runner/data/data-table';
import type { TableDiff } from '../../runner/data/row-diff';
import type { OutputDiff } from '../../runs/data/data-calls';
import { describeOutputDiff, rowsOfDiff } from '../../runs/data/diff-words';
import { html, type Html } from './html';
import { cellOf } from './rows-page';

/** Shows how the outputs of two runs differ. Its button has the action "key", with an output's index. */
export function dataDiffPage(
  title: string,
  outputs: OutputDiff[],
  key: string[],
  nameOf: (place: string) => string,
): Html {
  const sections = outputs.map(
    (output, index) =>
      html`<section>
        <div class="toolbar">
          <h2>${nameOf(output.place)}</h2>
          <span class="quiet">${output.format}</span>
          ${output.diff && html`<button data-action="key" data-index="${index}">${key.length > 0 ? `Key: ${key.join(', ')}` : 'Match Rows by Key'}</button>`}
        </div>
        ${describeOutputDiff(output).map((line) => html`<p>${line}</p>`)} ${output.diff && table(output.diff)}
      </section>`,
  );
  return html`<main>
    <h1>${title}</h1>
    ${sections}
  </main>`;
}

function table(diff: TableDiff): Html | undefined {
  const rows = rowsOfDiff(diff).map(({ mark, cells, other }) => {
    const values = cells.map((cell, at) => {
      const differs = other && textOfCell(other[at]) !== textOfCell(cell);
      return cellOf(textOfCell(cell), diff.columns[at]?.type ?? '', differs ? ' differs' : '');
    });
    const kind = mark === '+' ? 'added' : 'removed';
    // prettier-ignore
    return html`<tr class="${kind}"><th scope="row" aria-label="${kind}">${mark}</th>${values}</tr>`;
  });
  if (rows.length === 0) return undefined;
  return html`<table class="rows" aria-label="Rows that differ">
    <thead>
      <tr>
        <th></th>
        ${diff.columns.map(({ name, type }) => html`<th scope="col" class="${isNumeric(type) ? 'number' : 'text'}">${name}</th>`)}
      </tr>
    </thead>
    <tbody>
      ${rows}
    </tbody>
  </table>`;
}
