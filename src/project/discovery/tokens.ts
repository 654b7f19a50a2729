export type Language = 'java' | 'scala';

export interface Token {
  /** A `name` is a Scala word in backticks, which is never a keyword. A group's text is its opening bracket. */
  kind: 'word' | 'name' | 'symbol' | 'literal' | 'group';
  text: string;
  offset: number;
  /** Where a string ends, after its closing quote. */
  end?: number;
  /** What stands between a group's brackets. */
  children?: Token[];
}

interface Quoting {
  /** Finds the next thing that matters inside: an escape, the start of a splice, or the end. */
  next: RegExp;
  /** The braces that are open in the splice being read, its own included. */
  depth: number;
}

/** Any other word that touches a quote is an interpolator. */
const PRECEDES_PLAIN_STRING = ['case', 'else', 'return', 'yield'];

const WORD = /[\p{L}\p{N}\p{M}\p{Sc}\p{Pc}]+/uy;
const BACKTICKED = /`[^`\r\n]+`/y;
const CHARACTER = /'(?:[^\\\r\n]|\\u+[\da-fA-F]{4}|\\[0-7]{1,3}|\\.)'/y;
const LINE_END = /[\r\n]/g;
const COMMENT_MARK = /\/\*|\*\//g;

// A string on one line also ends with its line, so that a quote not yet typed spoils no more than that.
const IN_STRING = /\\[^\r\n]|["\r\n]/g;
const IN_TEXT_BLOCK = /\\[^]|"""/g;
const IN_TRIPLE_QUOTES = /"{3,}/g;
const IN_INTERPOLATED_TRIPLE_QUOTES = /\$[${]|"{3,}/g;
const IN_INTERPOLATION = /\$[${"]|\\[\\"]|["\r\n]/g;
// Before Scala 2.13.6, raw"\" is a whole string. So the backslash escapes only if another quote follows.
const IN_RAW_INTERPOLATION = /\$[${"]|\\\\|\\"(?=[^"\r\n]*")|["\r\n]/g;

/** The tokens of a source text, without comments. A string is one token, with all that is spliced into it. */
export function tokenize(text: string, language: Language): Token[] {
  const tokens: Token[] = [];
  const strings: Quoting[] = [];
  let at = 0;

  const matches = (pattern: RegExp): boolean => {
    pattern.lastIndex = at;
    if (!pattern.test(text)) return false;
    at = pattern.lastIndex;
    return true;
  };
  const skipPast = (pattern: RegExp): string => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    at = match ? pattern.lastIndex : text.length;
    return match?.[0] ?? '';
  };
  const skipComment = (): void => {
    if (language === 'java') {
      at = (text.indexOf('*/', at) + 1 || text.length) + 1;
      return;
    }
    for (let depth = 1; depth > 0 && at < text.length;) depth += skipPast(COMMENT_MARK) === '/*' ? 1 : -1;
  };
  const emit = (kind: Token['kind'], offset: number, content: string): void => {
    if (strings.length === 0) tokens.push({ kind, text: content, offset });
  };
  const openString = (offset: number, interpolator?: string): void => {
    const triple = text.startsWith('"""', at);
    emit('literal', offset, '"');
    strings.push({ next: quotingOf(language, triple, interpolator), depth: 0 });
    at += triple ? 3 : 1;
  };
  const closeString = (mark: string): void => {
    strings.pop();
    const literal = tokens.at(-1);
    if (literal && strings.length === 0) literal.end = mark.startsWith('"') ? at : at - mark.length;
  };

  while (at < text.length) {
    const string = strings.at(-1);
    const start = at;
    const character = text.charAt(at);
    if (string?.depth === 0) {
      const mark = skipPast(string.next);
      if (mark === '${') string.depth = 1;
      else if (!mark.startsWith('\\') && !mark.startsWith('$')) closeString(mark);
    } else if (character <= ' ' || (character > '~' && /\s/.test(character))) {
      at++;
    } else if (character === '/' && text[at + 1] === '/') {
      skipPast(LINE_END);
    } else if (character === '/' && text[at + 1] === '*') {
      at += 2;
      skipComment();
    } else if (character === '"') {
      openString(start);
    } else if (character === "'" && matches(CHARACTER)) {
      emit('literal', start, "'");
    } else if (character === '`' && matches(BACKTICKED)) {
      // A hyphen is the usual reason for backticks, and this is how a class file spells it.
      emit('name', start, text.slice(start + 1, at - 1).replaceAll('-', '$minus'));
    } else if (matches(WORD)) {
      const word = text.slice(start, at);
      const interpolates = language === 'scala' && text[at] === '"' && !PRECEDES_PLAIN_STRING.includes(word);
      if (interpolates) openString(start, word);
      else emit('word', start, word);
    } else {
      if (string && character === '{') string.depth++;
      if (string && character === '}') string.depth--;
      emit('symbol', start, character);
      at++;
    }
  }
  return tokens;
}

function quotingOf(language: Language, triple: boolean, interpolator: string | undefined): RegExp {
  if (language === 'java') return triple ? IN_TEXT_BLOCK : IN_STRING;
  if (interpolator === undefined) return triple ? IN_TRIPLE_QUOTES : IN_STRING;
  if (triple) return IN_INTERPOLATED_TRIPLE_QUOTES;
  return interpolator === 'raw' ? IN_RAW_INTERPOLATION : IN_INTERPOLATION;
}
