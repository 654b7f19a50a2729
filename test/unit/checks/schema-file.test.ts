import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseSchemaFile } from '../../../src/checks/checkpoint/schema-file';

const columns = fc.array(
  fc.record({
    name: fc.string({ unit: fc.constantFrom('a', ' ', '"', 'é', '語', '🙂') }),
    type: fc.constantFrom('long', 'string', 'decimal(10,2)'),
  }),
  { maxLength: 5 },
);

/** DataOutput.writeUTF, which writes each UTF-16 unit by itself. */
function javaString(text) {
  const bytes = text.split('').flatMap((char) => {
    const unit = char.charCodeAt(0);
    if (unit < 0x80) return [unit];
    if (unit < 0x800) return [0xc0 | (unit >> 6), 0x80 | (unit & 63)];
    return [0xe0 | (unit >> 12), 0x80 | ((unit >> 6) & 63), 0x80 | (unit & 63)];
  });
  return [bytes.length >> 8, bytes.length & 255, ...bytes];
}

function inChunks(fields, size) {
  const chunks = JSON.stringify({ type: 'struct', fields }).match(new RegExp(`.{1,${size}}`, 'g'));
  return [0, 0, chunks.length >> 8, chunks.length & 255, ...chunks.flatMap(javaString)];
}

test('a schema is read back wherever its chunks are cut, and a torn one is refused', () => {
  fc.assert(
    fc.property(columns, columns, fc.integer({ min: 1, max: 80 }), fc.nat(), (key, value, size, cut) => {
      const bytes = Buffer.from([...javaString('v2'), ...inChunks(key, size), ...inChunks(value, size)]);
      expect(parseSchemaFile(bytes, 'default')).toEqual([{ name: 'default', key, value }]);
      expect(() => parseSchemaFile(bytes.subarray(0, cut % bytes.length), 'default')).toThrow('too soon');
    }),
    { seed: 1 },
  );
});
