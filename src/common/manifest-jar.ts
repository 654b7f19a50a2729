import { gzipSync } from 'node:zlib';

const NAME = Buffer.from('META-INF/MANIFEST.MF');

/** The bytes of a jar that holds only this manifest, uncompressed. A command is planned at once, and yazl streams. */
export function jarWithManifest(manifest: string): Buffer {
  const content = Buffer.from(manifest);
  // A gzip file ends with the CRC-32 and the size. Node 20.5 has no other way to that checksum.
  const checksum = gzipSync(content).subarray(-8, -4);
  const shared = Buffer.concat([
    numbers(2, 10, 0, 0, 0, 0x21),
    checksum,
    numbers(4, content.length, content.length),
    numbers(2, NAME.length, 0),
  ]);
  const entry = Buffer.concat([numbers(4, 0x04034b50), shared, NAME, content]);
  const directory = Buffer.concat([
    numbers(4, 0x02014b50),
    numbers(2, 10),
    shared,
    numbers(2, 0, 0, 0),
    numbers(4, 0, 0),
    NAME,
  ]);
  const end = [
    numbers(4, 0x06054b50),
    numbers(2, 0, 0, 1, 1),
    numbers(4, directory.length, entry.length),
    numbers(2, 0),
  ];
  return Buffer.concat([entry, directory, ...end]);
}

function numbers(width: number, ...values: number[]): Buffer {
  const bytes = Buffer.alloc(width * values.length);
  values.forEach((value, index) => bytes.writeUIntLE(value, width * index, width));
  return bytes;
}
