import { isAscii } from 'node:buffer';
import { basename } from 'node:path';
import { readBytes } from '../../common/text';
import type { Statement } from './api';

/** Libra refuses a body of more than 256 KB, and base64 adds a third. */
const INLINE_LIMIT = 180 * 1024;

/**
 * Sends a file as inline code, which needs no staging. Libra gives such code no arguments and writes it in its own
 * encoding, so where that matters the file's bytes travel inside a few lines of ASCII that run them under the file's own name.
 */
export async function inlinePython(file: string, args: string[]): Promise<Statement> {
  const source = await readBytes(file, INLINE_LIMIT);
  if (args.length === 0 && isAscii(source) && source.toString().trim() !== '') {
    return { kind: 'python', code: source.toString() };
  }
  const decoded = (bytes: Buffer): string => `__import__("base64").b64decode("${bytes.toString('base64')}")`;
  const argv = Buffer.from(JSON.stringify([basename(file), ...args]));
  const code = [
    `__import__("sys").argv[:] = __import__("json").loads(${decoded(argv)})`,
    `exec(compile(${decoded(source)}, __import__("sys").argv[0], "exec"))`,
  ].join('\n');
  return { kind: 'python', code };
}
