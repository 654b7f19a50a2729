import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { decodeText, peekText, positionsIn, readText } from '../../../src/common/text';
import { failureOf } from '../../support/failure';
import { scratchFolder } from '../../support/scratch';

const utf16le = (text) => Buffer.from(text, 'utf16le');
const utf32le = (text) => Buffer.from(Uint32Array.from(text, (point) => point.codePointAt(0)).buffer);

test.each([
  ['UTF-8', (text) => Buffer.from(text)],
  ['UTF-8 with a mark', (text) => Buffer.from(`\uFEFF${text}`)],
  ['UTF-8 with two marks', (text) => Buffer.from(`\uFEFF\uFEFF${text}`)],
  ['UTF-16LE', utf16le],
  ['UTF-16BE', (text) => utf16le(text).swap16()],
  ['UTF-16LE with a mark', (text) => utf16le(`\uFEFF${text}`)],
  ['UTF-16BE with a mark', (text) => utf16le(`\uFEFF${text}`).swap16()],
  ['UTF-32LE with a mark', (text) => utf32le(`\uFEFF${text}`)],
  ['UTF-32BE with a mark', (text) => utf32le(`\uFEFF${text}`).swap32()],
])('%s is decoded', (_, encode) => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme', maxLength: 10 }), (value) => {
      const text = `select 'é一😀', '${value}' from somewhere`;
      expect(decodeText(encode(text))).toBe(text);
    }),
    { seed: 1 },
  );
});

test('a legacy code page is guessed for a search, and refused where every character counts', async () => {
  const file = join(scratchFolder(onTestFinished, { a: Buffer.from('one\r\ncafé', 'latin1') }), 'a');
  expect(peekText(file, 100)).toBe('one\r\ncafé');
  expect(await failureOf(readText(file, 100))).toMatchObject({
    remedy: 'Save the file as UTF-8.',
    location: { file, line: 2, column: 4 },
  });
});

test('a file past the limit, a missing one and a folder are each refused', async () => {
  const folder = scratchFolder(onTestFinished, { a: 'x'.repeat(1025) });
  expect(await readText(join(folder, 'a'), 1025)).toHaveLength(1025);
  expect((await failureOf(readText(join(folder, 'a'), 1024))).message).toContain('limit of 1 KB');
  expect((await failureOf(readText(join(folder, 'b'), 1024))).message).toContain('does not exist');
  expect((await failureOf(readText(folder, 1024))).message).toContain('is not a file');
  expect(peekText(join(folder, 'a'), 1024)).toBeUndefined();
});

test('positions follow each kind of line end, in any order', () => {
  const text = 'a\r\n b\rc\n  d';
  const at = positionsIn(text);
  expect([...'dbca'].map((letter) => Object.values(at(text.indexOf(letter))).join(':'))).toEqual([
    '4:3',
    '2:2',
    '3:1',
    '1:1',
  ]);
});
