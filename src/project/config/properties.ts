import { UserError } from '../../common/errors';
import { positionsIn } from '../../common/text';

/** The offsets count in the text as written, with its escapes and continued lines. The ends are exclusive. */
export interface Property {
  key: string;
  value: string;
  keyOffset: number;
  keyEnd: number;
  valueOffset: number;
  valueEnd: number;
}

/** One character of a line, and what it was made from. */
interface Character {
  text: string;
  offset: number;
  end: number;
  isEscaped?: boolean;
}

export const BAD_ESCAPE = {
  message: 'has \\u without four hex digits, so Spark cannot read the file.',
  remedy: 'Double the backslash, or use / in a path.',
};

const ESCAPES: Record<string, string> = { t: '\t', r: '\r', n: '\n', f: '\f' };

/**
 * Reads a properties file such as spark-defaults.conf as java.util.Properties does, and trims the values as
 * Spark does. A key that is given twice is listed twice, and the last one counts. Java refuses a whole file for
 * one bad `\u`, and so does this, unless `onBadEscape` returns.
 */
export function parseProperties(text: string, onBadEscape = refuseEscapeIn(text)): Property[] {
  return Array.from(logicalLines(text), ({ characters, end }) =>
    toProperty(unescaped(characters, onBadEscape), end),
  );
}

function refuseEscapeIn(text: string): (offset: number) => void {
  return (offset) => {
    const { line } = positionsIn(text)(offset);
    throw new UserError(`Line ${line} ${BAD_ESCAPE.message}`, { remedy: BAD_ESCAPE.remedy });
  };
}

/** The lines without comments and indentation, joined where one ends in an odd number of backslashes. */
function* logicalLines(text: string): Generator<{ characters: Character[]; end: number }> {
  let characters: Character[] = [];
  for (const match of text.matchAll(/([ \t\f]*)([^\r\n]*)(\r\n?|\n|$)/g)) {
    const [, indent = '', content = ''] = match;
    if (characters.length === 0 && /^(?:[#!]|$)/.test(content)) continue;
    const start = match.index + indent.length;
    let continues = false;
    for (const character of content) continues = character === '\\' && !continues;
    const end = start + content.length - Number(continues);
    for (let offset = start; offset < end; offset++)
      characters.push({ text: text.charAt(offset), offset, end: offset + 1 });
    // Java sees the end of the file before it looks at the backslash, so a lone one there is an empty key.
    if (continues && start + content.length + 1 < text.length) continue;
    yield { characters, end };
    characters = [];
  }
}

function unescaped(line: Character[], onBadEscape: (offset: number) => void): Character[] {
  const characters: Character[] = [];
  let resumeAt = 0;
  for (const [at, character] of line.entries()) {
    if (at < resumeAt) continue;
    const letter = character.text === '\\' ? line[at + 1]?.text : undefined;
    if (letter === undefined) {
      characters.push(character);
      continue;
    }
    const digits = letter === 'u' ? textOf(line.slice(at + 2, at + 6)) : '';
    const isCode = /^[\da-f]{4}$/i.test(digits);
    if (letter === 'u' && !isCode) onBadEscape(character.offset);
    resumeAt = at + (isCode ? 6 : 2);
    characters.push({
      text: isCode ? String.fromCharCode(parseInt(digits, 16)) : (ESCAPES[letter] ?? letter),
      offset: character.offset,
      end: line[resumeAt - 1]?.end ?? character.end,
      isEscaped: true,
    });
  }
  return characters;
}

function toProperty(line: Character[], lineEnd: number): Property {
  let at = 0;
  const isAt = (marks: string): boolean => {
    const character = line[at];
    return character !== undefined && !character.isEscaped && marks.includes(character.text);
  };
  while (at < line.length && !isAt('=: \t\f')) at++;
  const key = line.slice(0, at);
  while (isAt(' \t\f')) at++;
  if (isAt('=:')) at++;

  // Spark keeps line ends, so that "\n" can be a delimiter.
  const isKept = ({ text }: Character): boolean => text > ' ' || text === '\r' || text === '\n';
  const rest = line.slice(at);
  const value = rest.slice(Math.max(rest.findIndex(isKept), 0), rest.findLastIndex(isKept) + 1);
  const keyOffset = line[0]?.offset ?? lineEnd;
  return {
    key: textOf(key),
    value: textOf(value),
    keyOffset,
    keyEnd: key.at(-1)?.end ?? keyOffset,
    valueOffset: value[0]?.offset ?? lineEnd,
    valueEnd: value.at(-1)?.end ?? lineEnd,
  };
}

function textOf(characters: Character[]): string {
  return characters.map(({ text }) => text).join('');
}
