import { applyPatch } from 'diff';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unifiedDiff } from '../../../src/cli/unified-diff';

const patchOf = (before, after) =>
  unifiedDiff(
    { label: 'a', bytes: Buffer.from(before, 'latin1') },
    { label: 'b', bytes: Buffer.from(after, 'latin1') },
  ).toString('latin1');

test('a diff turns one output into the other, byte for byte', () => {
  const text = fc.array(fc.constantFrom('a', '@@', '\n', '\n', '\xff', '-')).map((parts) => parts.join(''));
  fc.assert(
    fc.property(text, text, (before, after) => {
      expect(before === after ? patchOf(before, after) : applyPatch(before, patchOf(before, after))).toBe(
        before === after ? '' : after,
      );
    }),
    { seed: 1 },
  );
});

test('outputs with nothing in common are replaced whole', () => {
  const lines = (word) => Array.from({ length: 5000 }, (_, n) => `${word} ${n}`).join('\n');
  expect(applyPatch(lines('old'), patchOf(lines('old'), lines('new')))).toBe(lines('new'));
  expect(applyPatch('', patchOf('', lines('new')))).toBe(lines('new'));
});
