import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { ZipFile } from 'yazl';

export async function writeJar(jar, entries, options = {}) {
  const zip = new ZipFile();
  for (const [name, content] of Object.entries(entries)) {
    if (name.endsWith('/')) zip.addEmptyDirectory(name);
    else zip.addBuffer(Buffer.from(content), name, options);
  }
  zip.end();
  await pipeline(zip.outputStream, createWriteStream(jar));
  return jar;
}

/** Enough of a class file to hold one method, by default a main. A long comes first, as it takes two places. */
export function classFile({ name = 'main', descriptor = '([Ljava/lang/String;)V', flags = 0x9 } = {}) {
  const shorts = (...values) => values.flatMap((value) => [value >> 8, value & 0xff]);
  const text = (value) => [1, ...shorts(value.length), ...Buffer.from(value)];
  return Buffer.from([
    ...shorts(0xcafe, 0xbabe, 0, 52, 5),
    ...[5, ...shorts(0, 0, 0, 1), ...text(name), ...text(descriptor)],
    ...shorts(0x21, 0, 0, 0, 0, 1, flags, 3, 4, 0, 0),
  ]);
}
