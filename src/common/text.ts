import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { hasCode, messageOf, UserError } from './errors';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be' | 'windows-1252';

/** UTF-32's little-endian mark begins with UTF-16's, so it comes first. */
const BYTE_ORDER_MARKS: [Encoding, number[]][] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

const SAMPLE_BYTES = 4096;

/** Never fails: what is not Unicode is taken for Windows-1252, which is right at least for its ASCII. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  const text =
    encoding === 'utf-32le' || encoding === 'utf-32be'
      ? decodeUtf32(bytes, encoding === 'utf-32le')
      : decodeWith(new TextDecoder(encoding), bytes);
  // A tool that adds a mark without looking for one leaves two.
  return text.replace(/^\uFEFF+/, '');
}

/** Some releases of Node take Windows-1252 for Latin-1, and lose "€" and curly quotes, unless they decode a stream. */
export function decodeWith(decoder: InstanceType<typeof TextDecoder>, bytes: Uint8Array): string {
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** False for text in a legacy code page, whose characters beyond ASCII `decodeText` can only guess. */
export function isUnicode(bytes: Uint8Array): boolean {
  return encodingOf(bytes) !== 'windows-1252';
}

/**
 * For a file in which every character counts, so one in a legacy code page is refused. Where a guess will do,
 * give `readBytes` to `decodeText`. `limit` is in bytes.
 */
export async function readText(file: string, limit: number): Promise<string> {
  const bytes = await readBytes(file, limit);
  const text = decodeText(bytes);
  if (isUnicode(bytes)) return text;
  throw new UserError('This line is not in UTF-8 or UTF-16, so its characters cannot be told for sure.', {
    remedy: 'Save the file as UTF-8.',
    location: { file, ...positionsIn(text)(text.search(/\P{ASCII}/u)) },
  });
}

export async function readBytes(file: string, limit: number): Promise<Buffer> {
  try {
    const stats = await stat(file);
    if (!stats.isFile()) throw new UserError(`${file} is not a file.`, { remedy: 'Check the path.' });
    if (stats.size > limit) {
      throw new UserError(`${file} is larger than the limit of ${describeSize(limit)}.`, {
        remedy: 'Check that it is the right file, or make it smaller.',
      });
    }
    return await readFile(file);
  } catch (error) {
    if (error instanceof UserError) throw error;
    if (hasCode(error, 'ENOENT'))
      throw new UserError(`${file} does not exist.`, { remedy: 'Check the path.' });
    throw new UserError(`${file} could not be read (${messageOf(error)}).`, {
      remedy: 'Check its path and its permissions.',
    });
  }
}

/** For a search through many files, in which one that is missing, unreadable or too large is passed over. */
export function peekText(file: string, limit: number): string | undefined {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats?.isFile() && stats.size <= limit ? decodeText(readFileSync(file)) : undefined;
  } catch {
    return undefined;
  }
}

/** Turns offsets into lines and columns, from 1. Offsets that ascend take one pass over the text in all. */
export function positionsIn(text: string): (offset: number) => { line: number; column: number } {
  let [at, line, lineStart] = [0, 1, 0];
  return (offset) => {
    if (offset < at) [at, line, lineStart] = [0, 1, 0];
    for (; at < offset; at++) {
      if (text[at] === '\n' || (text[at] === '\r' && text[at + 1] !== '\n'))
        [line, lineStart] = [line + 1, at + 1];
    }
    return { line, column: offset - lineStart + 1 };
  };
}

function encodingOf(bytes: Uint8Array): Encoding {
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte));
  if (marked) return marked[0];
  // Text has no NUL, but in UTF-16 one byte of each ASCII character is zero, always on the same side.
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zerosAt = (side: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === side).length;
  if (sample.includes(0)) {
    const [even, odd] = [zerosAt(0), zerosAt(1)];
    if (Math.abs(even - odd) > sample.length / 16) return odd > even ? 'utf-16le' : 'utf-16be';
  }
  return isUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

/** TextDecoder has no UTF-32. */
function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return Array.from({ length: bytes.length >> 2 }, (_, index) => {
    const point = view.getUint32(index * 4, littleEndian);
    return point > 0x10ffff ? '\uFFFD' : String.fromCodePoint(point);
  }).join('');
}

function describeSize(bytes: number): string {
  if (bytes % 2 ** 20 === 0) return `${bytes / 2 ** 20} MB`;
  return bytes % 2 ** 10 === 0 ? `${bytes / 2 ** 10} KB` : `${bytes} bytes`;
}
