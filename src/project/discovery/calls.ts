import { type Language, type Token, tokenize } from './tokens';

/** A call of a method or function. Its numbers are indexes of tokens. */
export interface Call {
  name: string;
  at: number;
  /** The last bracket of its arguments, or its name if it has none. */
  last: number;
  /** What stands before its dot: another call, or the index of a name. */
  receiver: Call | number | undefined;
}

/** A string's text as it is written, without its quotes. */
export interface StringLiteral {
  at: number;
  /** Offsets in the source. */
  start: number;
  end: number;
  text: string;
  /** Such as "s" or "$". */
  interpolator: string;
}

const CLOSING: Record<string, string> = { '(': ')', '[': ']', '{': '}' };
const KEYWORDS = new Set([
  'if',
  'for',
  'while',
  'switch',
  'catch',
  'return',
  'try',
  'match',
  'else',
  'synchronized',
]);

export function languageOf(file: string): Language {
  return file.endsWith('.java') ? 'java' : 'scala';
}

/** The calls and strings of a Java or Scala source, found by its brackets and dots alone. It need not compile. */
export class SourceCalls {
  readonly tokens: Token[];
  /** In the order of their names. */
  readonly calls: Call[] = [];
  readonly strings: StringLiteral[] = [];
  /** For an opening bracket, the index of its closing one. One that is never closed ends with the source. */
  readonly closing = new Map<number, number>();
  /** For each token, the index of the bracket that it is in, or -1. */
  readonly openers: number[] = [];
  private readonly lineStarts = [0];
  private readonly byName = new Map<number, Call>();

  constructor(
    readonly text: string,
    readonly language: Language,
  ) {
    for (const { index, 0: end } of text.matchAll(/\r\n?|\n/g)) this.lineStarts.push(index + end.length);
    this.tokens = tokenize(text, language);
    this.matchBrackets();
    const byEnd = new Map<number, Call>();
    for (const [at, token] of this.tokens.entries()) {
      if (token.end !== undefined) this.strings.push(literalOf(text, at, token.offset, token.end));
      const call = token.kind === 'word' && !KEYWORDS.has(token.text) ? this.readCall(at, byEnd) : undefined;
      if (!call) continue;
      this.calls.push(call);
      byEnd.set(call.last, call);
      this.byName.set(at, call);
    }
  }

  textAt(at: number): string {
    return this.tokens[at]?.text ?? '';
  }

  callAt(at: number): Call | undefined {
    return this.byName.get(at);
  }

  /** The line of a token, from 1. */
  lineOf(at: number): number {
    return this.positionOf(this.tokens[at]?.offset ?? this.text.length).line;
  }

  positionOf(offset: number): { line: number; column: number } {
    let [low, high] = [0, this.lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((this.lineStarts[middle] ?? 0) <= offset) low = middle;
      else high = middle;
    }
    return { line: low + 1, column: offset - (this.lineStarts[low] ?? 0) + 1 };
  }

  /** The calls in whose arguments a token stands, the innermost first. */
  callsAround(at: number): Call[] {
    return this.calls.filter((call) => call.at < at && at <= call.last).reverse();
  }

  /** The index of the brace that a token is in, or -1. */
  blockOf(at: number): number {
    let opener = this.openers[at] ?? -1;
    while (opener >= 0 && this.textAt(opener) !== '{') opener = this.openers[opener] ?? -1;
    return opener;
  }

  private matchBrackets(): void {
    const open: number[] = [];
    for (const [at, { kind, text }] of this.tokens.entries()) {
      // A brace also closes the brackets in its block that have not been typed to their end.
      const closes =
        kind === 'symbol' && ')]}'.includes(text)
          ? open.findLastIndex((one) => CLOSING[this.textAt(one)] === text)
          : -1;
      if (closes >= 0 && (text === '}' || closes === open.length - 1))
        for (const opener of open.splice(closes)) this.closing.set(opener, at);
      this.openers.push(open.at(-1) ?? -1);
      if (kind === 'symbol' && Object.hasOwn(CLOSING, text)) open.push(at);
    }
    for (const opener of open) this.closing.set(opener, this.tokens.length - 1);
  }

  private readCall(at: number, byEnd: Map<number, Call>): Call | undefined {
    const isScala = this.language === 'scala';
    const hasDot = this.textAt(at - 1) === '.';
    let last = at;
    const goesOn = (): boolean => {
      const bracket = this.closing.has(last + 1) && this.textAt(last + 1);
      if (!isScala) return last === at && bracket === '(';
      return bracket !== false && (hasDot || bracket !== '{') && this.lineOf(last + 1) === this.lineOf(last);
    };
    while (goesOn()) last = this.closing.get(last + 1) ?? last + 1;
    if ((last === at && !(isScala && hasDot)) || this.textAt(at - 1) === 'def') return undefined;
    const named = this.tokens[at - 2]?.kind === 'word' ? at - 2 : undefined;
    return { name: this.textAt(at), at, last, receiver: hasDot ? (byEnd.get(at - 2) ?? named) : undefined };
  }
}

function literalOf(source: string, at: number, offset: number, after: number): StringLiteral {
  const quote = source.indexOf('"', offset);
  const marks = source.startsWith('"""', quote) ? '"""' : '"';
  const start = quote + marks.length;
  const end = after - marks.length >= start && source.endsWith(marks, after) ? after - marks.length : after;
  return { at, start, end, text: source.slice(start, end), interpolator: source.slice(offset, quote) };
}
