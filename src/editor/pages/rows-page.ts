import { counted, formatCount } from '../../common/quantities';
import type { SqlTable } from '../../runner/attachments/tables';
import { isNested, isNumeric } from '../../runner/data/data-table';
import type { ColumnStatistics, Statistics } from '../../runner/data/statistics';
import { html, type Html } from './html';

/** A nested value that is no longer than this is shown whole. */
const SHORT_VALUE = 40;

export interface PreviewFacts {
  title: string;
  run?: string | undefined;
  remark?: string | undefined;
  statistics?: Statistics | undefined;
  offersStatistics?: boolean;
}

/** The page that shows a run's tables. Its buttons have the actions "copy" and "save", with their table's index. */
export function rowsPage(tables: SqlTable[]): Html {
  const titleOf = (index: number): string =>
    tables.length > 1 ? `Result ${index + 1} of ${tables.length}` : 'Result';
  return html`<main>${tables.map((table, index) => section(table, index, { title: titleOf(index) }))}</main>`;
}

/** The same for one table, with the action "statistics" too. */
export function previewPage(table: SqlTable, facts: PreviewFacts): Html {
  return html`<main>${section(table, 0, facts)}</main>`;
}

export function cellOf(text: string | null, type: string, className = ''): Html {
  const kind = text === null ? ' null' : text === '' ? ' empty' : '';
  const expanded = text !== null && text.length > SHORT_VALUE && isNested(type) ? indented(text) : undefined;
  // A cell keeps its spaces, so the formatter must add none.
  // prettier-ignore
  const content = expanded === undefined ? (text ?? 'NULL') : html`<details><summary>${text ?? ''}</summary><pre>${expanded}</pre></details>`;
  // prettier-ignore
  return html`<td class="${isNumeric(type) ? 'number' : 'text'}${kind}${className}">${content}</td>`;
}

function section({ columns, rows, isCut }: SqlTable, index: number, facts: PreviewFacts): Html {
  const { title, run, remark, statistics, offersStatistics } = facts;
  const heads = columns.map(
    ({ name, type }) =>
      html`<th scope="col" class="${isNumeric(type) ? 'number' : 'text'}" aria-sort="none">
        <button class="sort" title="Sort by this ${type}">${name}</button>
        <div class="quiet type">${type}</div>
      </th>`,
  );
  // prettier-ignore
  const lines = rows.map((row, number) => html`<tr data-row="${number}">${row.map((cell, column) => cellOf(cell, columns[column]?.type ?? ''))}</tr>`);
  const extent = isCut
    ? `The first ${counted(rows.length, 'row')}. The setting sparkloop.sqlRowLimit shows more.`
    : counted(rows.length, 'row');
  return html`<section>
    <div class="toolbar">
      <h2>${title}</h2>
      <span class="quiet">${run !== undefined && `Run ${run} · `}${extent}</span>
      <input type="search" placeholder="Filter these rows" aria-label="Filter these rows" />
      <button data-action="copy" data-index="${index}">Copy</button>
      <button data-action="save" data-index="${index}">Save as CSV</button>
      ${offersStatistics && html`<button data-action="statistics" data-index="${index}">Column Statistics</button>`}
    </div>
    ${remark && html`<p class="remark">${remark}</p>`}
    ${statistics && html`<p class="quiet">The statistics are of all ${counted(statistics.rows, 'row')}.</p>`}
    <table class="rows" aria-label="${title}">
      <thead>
        <tr>
          ${heads}
        </tr>
        ${
          statistics &&
          html`<tr class="statistics">
            ${statistics.columns.map(statisticsCell)}
          </tr>`
        }
      </thead>
      <tbody>
        ${lines}
      </tbody>
    </table>
  </section>`;
}

function statisticsCell({ nulls, distinct, min, max, bars }: ColumnStatistics): Html {
  const tallest = Math.max(1, ...bars.map(({ count }) => count));
  const drawn = bars.map(
    ({ label, count }, at) =>
      html`<rect x="${at}" y="${1 - count / tallest}" width="0.85" height="${count / tallest}">
        <title>${label}: ${formatCount(count)}</title>
      </rect>`,
  );
  return html`<th>
    <svg viewBox="0 0 10 1" preserveAspectRatio="none" role="img" aria-label="Histogram">${drawn}</svg>
    <div>${counted(nulls, 'null')}</div>
    <div>${formatCount(distinct)} distinct</div>
    ${
      min !== null &&
      html`<div title="${min}">min ${min}</div>
        <div title="${max ?? ''}">max ${max ?? ''}</div>`
    }
  </th>`;
}

/** Lays JSON out on lines without parsing it, which would round long numbers.  */
function indented(json: string): string {
  let depth = 0;
  const newLine = (): string => `\n${'  '.repeat(Math.max(0, depth))}`;
  return json.replace(/"(?:[^"\\]|\\.)*"|[[{][\]}]|[[{]|[\]}]|, ?|:/g, (part) => {
    if (part === '[' || part === '{') depth++;
    if (part === ']' || part === '}') depth--;
    if (/^[[{,] ?$/.test(part)) return part.trim() + newLine();
    return /^[\]}]$/.test(part) ? newLine() + part : part === ':' ? ': ' : part;
  });
}
