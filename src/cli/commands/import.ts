import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { UserError } from '../../common/errors';
import { decodeText, isUnicode } from '../../common/text';
import { CONFIG_FILE } from '../../project/config/read';
import { escapeVariables } from '../../project/config/variables';
import { shellWords } from '../../project/import/shell-words';
import { realPathOf } from '../../project/root';
import { planImport } from '../../runs/convert/import-job';
import { statusText } from '../../runs/record/status-lines';
import { type ProjectFlags, rootFor } from '../project';
import { isInside } from '../../common/is-inside';

const INPUT_LIMIT = 2 ** 20;

/** The command comes as words that a shell has split, as one text, or on standard input. */
export async function importJob(given: string[], flags: ProjectFlags & { name?: string }): Promise<void> {
  const root = await rootFor(flags);
  const [only = '-'] = given;
  const words =
    given.length > 1 ? given.map(escapeVariables) : shellWords(only === '-' ? await readInput() : only);
  const here = await realPathOf(process.cwd());
  const planned = await planImport(root, isInside(root, here) ? here : root, words, flags.name);

  const file = join(root, CONFIG_FILE);
  const before = existsSync(file) ? readFileSync(file) : Buffer.alloc(0);
  if (planned.script) writeFileSync(planned.script.file, planned.script.text, { flag: 'wx' });
  writeFileSync(file, encodeLike(before, planned.edit(decodeText(before))));
  for (const note of planned.notes) process.stderr.write(statusText(note));
  process.stdout.write(`Added the job ${planned.name} to ${file}\n`);
}

async function readInput(): Promise<string> {
  const bytes = await buffer(process.stdin);
  if (bytes.length <= INPUT_LIMIT) return decodeText(bytes);
  throw new UserError('The command is larger than the limit of 1 MB.', {
    remedy: 'Give one command.',
    wrongCall: true,
  });
}

/** A file with a byte-order mark keeps it, and its kind of UTF-16. Any other is written as UTF-8. */
function encodeLike(before: Buffer, text: string): Buffer {
  const marked = `\uFEFF${text}`;
  if (before[0] === 0xff) return Buffer.from(marked, 'utf16le');
  if (before[0] === 0xfe) return Buffer.from(marked, 'utf16le').swap16();
  return Buffer.from(before[0] === 0xef && isUnicode(before) ? marked : text);
}
