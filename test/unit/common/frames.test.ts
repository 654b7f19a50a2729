import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FrameDecoder } from '../../../src/common/jvm/frames';

const MARKER = 'Zq0123456789ab';

function encode({ kind, run, payload }) {
  const header = Buffer.alloc(7);
  header.writeUInt8(kind);
  header.writeInt32BE(run, 1);
  header.writeUInt16BE(payload.length, 5);
  return Buffer.concat([Buffer.from(MARKER), header, Buffer.from(payload)]);
}

test('frames and the plain output between them come out the same however the chunks fall', () => {
  const frame = fc.record({
    kind: fc.integer({ min: 1, max: 3 }),
    run: fc.integer(),
    payload: fc.constantFrom('', 'text', MARKER),
  });
  const plain = fc.constantFrom('', 'plain', 'Z', 'Zq0123', 'ZZq');
  fc.assert(
    fc.property(fc.array(fc.tuple(frame, plain)), fc.integer({ min: 1, max: 40 }), (parts, chunkSize) => {
      const seen = [];
      const decoder = new FrameDecoder(MARKER, {
        frame: (kind, run, payload) => seen.push([{ kind, run, payload: payload.toString() }, '']),
        plain: (bytes) => (seen.at(-1)[1] += bytes),
      });
      const stream = Buffer.concat(parts.flatMap(([one, text]) => [encode(one), Buffer.from(text)]));
      for (let at = 0; at < stream.length; at += chunkSize) decoder.push(stream.subarray(at, at + chunkSize));
      decoder.end();
      expect(seen).toEqual(parts);
    }),
    { seed: 1 },
  );
});
