import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseProperties } from '../../../src/project/config/properties';

const pairsIn = (text) => parseProperties(text).map(({ key, value }) => [key, value]);

test.each([
  ['a b', [['a', 'b']]],
  [
    '  a\t = b c  \r\n# no\r! no \\\nc:d',
    [
      ['a', 'b c'],
      ['c', 'd'],
    ],
  ],
  ['a==b # kept', [['a', '=b # kept']]],
  [
    'a b,\\\r\n    #c\nd',
    [
      ['a', 'b,#c'],
      ['d', ''],
    ],
  ],
  [
    'a b\\\\\nc d\\',
    [
      ['a', 'b\\'],
      ['c', 'd'],
    ],
  ],
  [
    'a b\\\n\nc',
    [
      ['a', 'b'],
      ['c', ''],
    ],
  ],
  ['a\\ b\\=c \\u00e9\\t.\\q', [['a b=c', 'é\t.q']]],
  ['a \\ \\t\\n\\u0020', [['a', '\n']]],
  [
    'a 1\na 2',
    [
      ['a', '1'],
      ['a', '2'],
    ],
  ],
])('%j is read as Spark reads it', (text, pairs) => {
  expect(pairsIn(text)).toEqual(pairs);
});

test('a bad \\u refuses the file, unless the caller takes it', () => {
  const text = 'a 1\nb C:\\users\nc 3';
  expect(() => parseProperties(text)).toThrow('Line 2 has \\u without four hex digits');
  const offsets = [];
  expect(parseProperties(text, (offset) => offsets.push(offset))).toHaveLength(3);
  expect(offsets).toEqual([text.indexOf('\\')]);
});

test('whatever is written, however it is spelt, is read back with its place', () => {
  const character = fc.constantFrom(...'ab.=:#! \t\\\nué');
  const lineEnd = fc.constantFrom('\n', '\r', '\r\n');
  const spelt = fc.tuple(character, fc.boolean(), fc.option(lineEnd)).map(([text, asCode, breakBefore]) => {
    const code = `\\u${text.charCodeAt(0).toString(16).padStart(4, '0')}`;
    const plain = text === '\n' ? '\\n' : text.replace(/[=:#! \t\\]/, '\\$&');
    return { text, written: (breakBefore ? `\\${breakBefore}  ` : '') + (asCode ? code : plain) };
  });
  // The letters at both ends keep trimming out of it.
  const word = fc.array(spelt).map((parts) => ({
    text: `x${parts.map(({ text }) => text).join('')}x`,
    written: `x${parts.map(({ written }) => written).join('')}x`,
  }));
  const line = fc.record({
    before: fc.constantFrom('', ' \t', '# a=b \\\n', '\n\n'),
    key: word,
    separator: fc.constantFrom(' ', '=', ':', '\t= ', '\f'),
    value: word,
    lineEnd,
  });
  const readsBack = fc.property(fc.array(line), (lines) => {
    const text = lines
      .map((l) => `${l.before}${l.key.written}${l.separator}${l.value.written} ${l.lineEnd}`)
      .join('');
    const read = parseProperties(text).map(({ key, value, keyOffset, keyEnd, valueOffset, valueEnd }) => ({
      key: { text: key, written: text.slice(keyOffset, keyEnd) },
      value: { text: value, written: text.slice(valueOffset, valueEnd) },
    }));
    expect(read).toEqual(lines.map(({ key, value }) => ({ key, value })));
  });
  fc.assert(readsBack, { seed: 8, numRuns: 300 });
});
