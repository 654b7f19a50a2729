import { type Language, type Token, tokenize } from '../../project/discovery/tokens';
import { mayHoldSettings, SETTERS } from '../documents';
import { type SettingSite, type Sites, type Span, withOwnLines, type Word } from './site';

/** A string with no escape in it, up to its closing quote or, while it is typed, the end of its line. */
const PLAIN_STRING = /"(?!"")([^"\\\r\n]*)(?="|[\r\n]|$)/y;
const BARE_VALUE = /^(?:true|false|0|[1-9]\d*)$/;

/** The calls such as .config("key", "value") in Java or Scala, outside comments and strings. */
export function sitesInSource(text: string, language: Language): Sites {
  if (!mayHoldSettings(text)) return { settings: [] };
  const tokens = tokenize(text, language);
  const settings = tokens.flatMap((dot, at): SettingSite[] => {
    if (dot.text !== '.' || !SETTERS.includes(tokens[at + 1]?.text ?? '')) return [];
    const [open, first, comma, second, close, next] = tokens.slice(at + 2, at + 8);
    const key = open?.text === '(' ? stringAt(first, text) : undefined;
    // A key that is joined from parts is not all there.
    if (!key || comma?.text === '+' || comma?.text === '.') return [];
    if (comma?.text !== ',' || !second || close?.text !== ')') return [{ key, removal: () => [] }];
    const call = { start: dot.offset, end: close.offset + 1 };
    const removal = (): Span[] =>
      next?.text === '.' ? [withOwnLines(text, call)] : statementAround(call, text);
    return [{ key, value: stringAt(second, text) ?? bareValue(second), removal }];
  });
  return { settings };
}

/** The token of an interpolated string begins at its interpolator, so it is none of these. */
function stringAt(token: Token | undefined, text: string): Word | undefined {
  if (token?.kind !== 'literal') return undefined;
  PLAIN_STRING.lastIndex = token.offset;
  const content = PLAIN_STRING.exec(text)?.[1];
  const start = token.offset + 1;
  return content === undefined ? undefined : { text: content, start, end: start + content.length };
}

function bareValue({ text, offset }: Token): Word | undefined {
  return BARE_VALUE.test(text) ? { text, start: offset, end: offset + text.length, isBare: true } : undefined;
}

/** The line of spark.conf().set(…), unless the line before leads into it, as an `if` with no braces does. */
function statementAround(call: Span, text: string): Span[] {
  const lineStart = text.lastIndexOf('\n', call.start) + 1;
  const indent = /^([ \t]*)(?!return\b)\w+(?:\.\w+(?:\(\))?)*$/.exec(text.slice(lineStart, call.start))?.[1];
  if (indent === undefined) return [];
  const earlier = text.slice(0, lineStart).trimEnd();
  const previous = earlier.slice(earlier.lastIndexOf('\n') + 1);
  const isSibling = previous.search(/\S/) === indent.length && !/^\s*(?:if|else|for|while)\b/.test(previous);
  if (!/[;{}]$/.test(previous) && !(isSibling && /[\w)"]$/.test(previous))) return [];
  const statement = { start: lineStart + indent.length, end: call.end + Number(text[call.end] === ';') };
  const lines = withOwnLines(text, statement);
  return lines.end > statement.end ? [lines] : [];
}
