import { execFileSync } from 'node:child_process';
import { win32 } from 'node:path';
import { type Environment, valueIn } from './environment';
import { UserError } from './errors';
import { decodeWith } from './text';

/** WHATWG's names for the code pages that are not called windows-N. */
const CODE_PAGES: Record<string, string> = {
  932: 'shift_jis',
  936: 'gbk',
  949: 'euc-kr',
  950: 'big5',
  65001: 'utf-8',
};

let systemCodePage: string | undefined;

/** The path of one of Windows' own programs. By its name alone it would be looked for in the working directory first. */
export function systemProgram(name: string): string {
  return win32.join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', name);
}

/**
 * Has cmd.exe run a batch file with arguments that stay text. Inside quotes only % means something to it, so a word
 * with one goes through a variable, whose value cmd.exe does not expand again.
 */
export function throughCmd(
  file: string,
  args: readonly string[],
  cwd: string,
  env: Environment,
): { file: string; args: string[]; env: Environment } {
  if (cwd.startsWith('\\\\')) {
    throw new UserError(
      `${win32.basename(file)} cannot run in ${cwd}, since cmd.exe takes no network path as its folder.`,
      {
        remedy: 'Map the share to a drive letter, and open the project from there.',
      },
    );
  }
  const variables: Environment = {};
  const words = [file, ...args].map((word, index) => {
    if (/[\r\n]/.test(word))
      throw new UserError(`${win32.basename(file)} cannot be given an argument with a line break.`, {
        remedy: 'Put the text into a file.',
      });
    if (/^[\w.:\\/-]+$/.test(word)) return word;
    // A doubled quote leaves cmd.exe inside the quotes. Backslashes before a quote would escape it for the program.
    const text = word.replace(/(\\*)("|$)/g, '$1$1$2$2');
    if (!text.includes('%')) return `"${text}"`;
    variables[`SPARKLOOP_ARGUMENT_${index}`] = text;
    return `"%SPARKLOOP_ARGUMENT_${index}%"`;
  });
  return {
    file: valueIn(env, 'ComSpec', 'win32') ?? systemProgram('cmd.exe'),
    args: ['/d', '/v:off', '/s', '/c', `"${words.join(' ')}"`],
    env: { ...env, ...variables },
  };
}

/** Encodes text as Java's launcher reads an argument file. Each character of the result stands for one byte. */
export function inCodePage(text: string, codePage?: string): string {
  const wanted = new Set(text.match(/[^\0-\x7f]/gu));
  if (wanted.size === 0) return text;
  const page = codePage ?? (systemCodePage ??= askForCodePage());
  const label = CODE_PAGES[page] ?? `windows-${page}`;
  if (label === 'utf-8') return Buffer.from(text).toString('latin1');
  // Node can only decode these, so each sequence of one or two bytes is tried.
  const decoder = new TextDecoder(label);
  const bytesOf = new Map<string, string>();
  for (
    let code = 0x80;
    code <= 0xffff && bytesOf.size < wanted.size;
    code = code === 0xff ? 0x8100 : code + 1
  ) {
    const bytes = Buffer.from(code > 0xff ? [code >> 8, code & 0xff] : [code]);
    const character = decodeWith(decoder, bytes);
    if (wanted.has(character) && !bytesOf.has(character)) bytesOf.set(character, bytes.toString('latin1'));
  }
  return text.replace(/[^\0-\x7f]/gu, (character) => {
    const bytes = bytesOf.get(character);
    if (bytes !== undefined) return bytes;
    throw new UserError(
      `Java cannot be started with "${character}" in a path, since code page ${page} has no such letter.`,
      {
        remedy:
          'Move that folder, or turn on "Use Unicode UTF-8" in the system locale of Windows. SPARKLOOP_HOME moves ours.',
      },
    );
  });
}

function askForCodePage(): string {
  const key = 'HKLM\\SYSTEM\\CurrentControlSet\\Control\\Nls\\CodePage';
  const printed = execFileSync(systemProgram('reg.exe'), ['query', key, '/v', 'ACP'], {
    encoding: 'latin1',
    windowsHide: true,
    stdio: 'pipe',
  });
  return /REG_SZ\s+(\d+)/.exec(printed)?.[1] ?? '1252';
}
