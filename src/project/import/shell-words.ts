import { UserError } from '../../common/errors';
import { escapeVariables } from '../config/variables';

/** A backslash, or the caret of cmd or the backtick of PowerShell, at the end of a line. */
const CONTINUATION = String.raw`(?:\\|(?<=\s)[\^\x60])[ \t]*\n`;
const PIECE = new RegExp(
  String.raw`(${CONTINUATION})|([ \t]+|(?<=^|\s)#.*)|([\n;&|]|\d?[<>])|'([^']*)'|"((?:\\[^]|[^"\\])*)"|((?:\\[^\n \t]|\\[ \t](?![ \t]*\n)|\$\{[^}]*\}|[^\s'"\\;&|<>])+)`,
  'y',
);
const EXPANSION = /\\([^])|\$\{(\w+)\}|\$([A-Za-z_]\w*)|\$[({\d@*]|`/g;

/**
 * The words of the first command in a text, as a POSIX shell splits them, in the form that sparkloop.json
 * takes: $NAME becomes its variable. Nothing is executed.
 */
export function shellWords(pasted: string): string[] {
  const text = pasted.replace(/\r\n?/g, '\n').replace(/^\s*(?:\$ )?/, '');
  const words: string[] = [];
  let word: string | undefined;
  for (PIECE.lastIndex = 0; PIECE.lastIndex < text.length;) {
    const piece = PIECE.exec(text);
    if (!piece)
      throw new UserError('A quote is not closed.', { remedy: 'Paste the whole command.', wrongCall: true });
    const [, continuation, space, end, single, double, plain] = piece;
    if (continuation !== undefined) continue;
    if (space === undefined && end === undefined) {
      word =
        (word ?? '') +
        (single === undefined ? expand(double ?? plain ?? '', double !== undefined) : literal(single));
      continue;
    }
    if (word !== undefined) words.push(word);
    word = undefined;
    if (end !== undefined && words.length > 0) break;
  }
  return [...words, word ?? []]
    .flat()
    .map((each) => escapeVariables(each).replace(/\0(\w+)\0/g, '${env:$1}'));
}

/** Variables are marked with NUL, which no argument can hold, until the word is whole. */
function literal(text: string): string {
  return text.replaceAll('\0', '');
}

function expand(text: string, isQuoted: boolean): string {
  return literal(text).replace(EXPANSION, (all, escaped?: string, braced?: string, bare?: string) => {
    if (escaped === '\n') return '';
    if (escaped !== undefined) return isQuoted && !'$`"\\'.includes(escaped) ? all : escaped;
    const name = braced ?? bare;
    if (name !== undefined) return `\0${name}\0`;
    throw new UserError(`The command has ${all}…, which only a shell can work out.`, {
      remedy: 'Put its value, or a plain $VARIABLE, in its place.',
      wrongCall: true,
    });
  });
}

/** One word for a POSIX shell, in which all text stays text. */
export function shellQuote(word: string): string {
  return /^[\w%+,./:=@-]+$/.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`;
}
