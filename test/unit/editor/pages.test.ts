import { expect, test } from 'vitest';
import { html, page } from '../../../src/editor/pages/html';
import { toClipboard, toCsv } from '../../../src/editor/pages/spreadsheet';
import { compareCells } from '../../../src/webview/compare';

const column = (type, cells) => ({
  columns: [{ name: '=x', type }],
  rows: cells.map((cell) => [cell]),
  isCut: false,
});

test('a value in a page is text, in an element and in an attribute', () => {
  const text = `<b a="1">'&`;
  const escaped = '&#60;b a=&#34;1&#34;&#62;&#39;&#38;';
  // prettier-ignore
  expect(html`<p title="${text}">${[text, html`<br>`, false, undefined, 0]}</p>`.markup).toBe(`<p title="${escaped}">${escaped}<br>0</p>`);
});

test('a page allows our style sheet and one script, and nothing inline', () => {
  const markup = page('t', html``, { source: 'own:', style: 'own:s', script: 'own:j' }).replaceAll(
    '&#39;',
    "'",
  );
  const [, nonce] = /<script nonce="(\w{32})"/.exec(markup);
  expect(markup).toContain(
    `"default-src 'none'; base-uri 'none'; form-action 'none'; style-src own:; script-src 'nonce-${nonce}'"`,
  );
});

test.each([
  ['=1+1', "'=1+1"],
  [' @SUM(A1)', "' @SUM(A1)"],
  ['-3', "'-3"],
  ['007', "'007"],
  ['\t=1', `"'\t=1"`],
  ['a;=1', '"a;=1"'],
  ['say "hi",\nnow', '"say ""hi"",\nnow"'],
  ['', '""'],
  [null, ''],
  ['Zürich', 'Zürich'],
])('the string %j stays text in a spreadsheet', (cell, field) => {
  expect(toCsv(column('string', [cell]))).toBe(`\ufeff'=x\r\n${field}\r\n`);
});

test('a number stays a number', () => {
  expect(toClipboard(column('double', ['-1.5', '1.0E-9', '-Infinity']))).toBe(
    "'=x\r\n-1.5\r\n1.0E-9\r\n'-Infinity\r\n",
  );
});

test('numbers sort by value, with all their digits', () => {
  const big = ['9007199254740992', '9007199254740993'];
  const sorted = [
    null,
    '-Infinity',
    `-${big[1]}`,
    `-${big[0]}`,
    '-2',
    '0.25',
    '0.5',
    '9',
    '10',
    ...big,
    'NaN',
  ];
  expect(sorted.toReversed().sort((a, b) => compareCells(a, b, true))).toEqual(sorted);
});
