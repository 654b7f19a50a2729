import { readSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import { inflateRawSync } from 'node:zlib';
import { type Entry, fromRandomAccessReaderPromise, RandomAccessReader, type ZipFile } from 'yauzl';
import { hasCode, messageOf, UserError } from './errors';
import { decodeText } from './text';

const ENTRY_LIMIT = 64 * 2 ** 20;
const WINDOW_BYTES = 256 * 2 ** 10;
const ENTRIES_PER_TURN = 500;

/** The paths of a jar's files, in the jar's order, without its folders. */
export async function listEntries(jar: string): Promise<string[]> {
  const names: string[] = [];
  await visitEntries(jar, (name) => void names.push(name));
  return names;
}

export async function readEntries(
  jar: string,
  wanted: (name: string) => boolean,
): Promise<Map<string, Buffer>> {
  const contents = new Map<string, Buffer>();
  await visitEntries(jar, async (name, read) => {
    if (wanted(name)) contents.set(name, await read());
  });
  return contents;
}

export function isManifest(name: string): boolean {
  return /^META-INF\/MANIFEST\.MF$/i.test(name);
}

/** The main section's attributes. Their names are in lower case, such as "main-class", since Java ignores case. */
export function parseManifest(bytes: Buffer): Map<string, string> {
  // A line may be wrapped in the middle of a character, so lines are joined while they are still bytes.
  const joined = Buffer.from(bytes.toString('latin1').replace(/(?:\r\n?|\n) /g, ''), 'latin1');
  const attributes = new Map<string, string>();
  for (const line of decodeText(joined).split(/\r\n?|\n/)) {
    if (line === '') break;
    const colon = line.indexOf(':');
    if (colon > 0) attributes.set(line.slice(0, colon).toLowerCase(), line.slice(colon + 1).trim());
  }
  return attributes;
}

/**
 * Calls `visit` for each file in turn, so that a large jar is never in memory as a whole. `version` changes with the
 * file's content.
 */
export async function visitEntries(
  jar: string,
  visit: (name: string, read: (limit?: number) => Promise<Buffer>, version: string) => void | Promise<void>,
): Promise<void> {
  const file = await open(jar).catch((error: unknown) => Promise.reject(unreadable(jar, error)));
  try {
    const reader = new BufferedReader(file.fd);
    const zip = await fromRandomAccessReaderPromise(reader, (await file.stat()).size, {
      // Java takes every name for UTF-8, whatever the entry's flags say.
      decodeStrings: false,
      autoClose: false,
    });
    for await (const entry of zip.eachEntry()) {
      const name = entry.fileNameRaw.toString();
      const read = (limit = ENTRY_LIMIT): Promise<Buffer> => readEntry(zip, entry, reader, limit);
      if (!name.endsWith('/')) await visit(name, read, `${entry.crc32} ${entry.uncompressedSize}`);
      if (zip.entriesRead % ENTRIES_PER_TURN === 0) await setImmediate();
    }
  } catch (error) {
    throw error instanceof UserError ? error : unreadable(jar, error);
  } finally {
    await file.close();
  }
}

async function readEntry(zip: ZipFile, entry: Entry, reader: BufferedReader, limit: number): Promise<Buffer> {
  if (Math.max(entry.compressedSize, entry.uncompressedSize) > limit) {
    throw new Error(`${entry.fileNameRaw.toString()} is larger than the limit of ${limit / 2 ** 20} MB`);
  }
  const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
  const stored = reader.slice(fileDataStart, entry.compressedSize);
  return entry.compressionMethod === 0 ? stored : inflateRawSync(stored, { maxOutputLength: limit });
}

function unreadable(jar: string, error: unknown): UserError {
  if (hasCode(error, 'ENOENT') || hasCode(error, 'ENOTDIR')) {
    return new UserError(`The jar ${jar} was not found.`, {
      remedy: 'Check the path, or build the jar first.',
      wrongCall: true,
    });
  }
  return new UserError(`${jar} is not a jar that can be read (${messageOf(error).replace(/\.$/, '')}).`, {
    remedy: 'Check that it is the right file and that it is whole, or build it again.',
    wrongCall: true,
  });
}

/**
 * yauzl asks for a few bytes at a time, and a trip to the thread pool for each makes a fat jar take many
 * seconds. Two windows are kept, since reads go back and forth between the directory and the contents.
 */
class BufferedReader extends RandomAccessReader {
  private windows: { start: number; bytes: Buffer }[] = [];

  constructor(private readonly descriptor: number) {
    super();
  }

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null, bytesRead?: number) => void,
  ): void {
    try {
      const bytesRead = this.slice(position, length).copy(buffer, offset);
      queueMicrotask(() => done(null, bytesRead));
    } catch (error) {
      done(new Error(messageOf(error)));
    }
  }

  slice(position: number, length: number): Buffer {
    const window =
      this.windows.find(
        ({ start, bytes }) => start <= position && position + length <= start + bytes.length,
      ) ?? this.load(position, Math.max(length, WINDOW_BYTES));
    this.windows = [window, ...this.windows.filter((other) => other !== window)].slice(0, 2);
    return window.bytes.subarray(position - window.start, position - window.start + length);
  }

  private load(start: number, length: number): { start: number; bytes: Buffer } {
    const bytes = Buffer.allocUnsafe(length);
    return { start, bytes: bytes.subarray(0, readSync(this.descriptor, bytes, 0, length, start)) };
  }
}
