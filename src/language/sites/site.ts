/** Offsets in a document. The end is exclusive. */
export interface Span {
  start: number;
  end: number;
}

/** A key, value or name: what it says, and where it stands within its quotes. */
export interface Word extends Span {
  text: string;
  /** It has no quotes, in a language where text needs them. */
  isBare?: boolean;
}

export interface SettingSite {
  key: Word;
  /** Absent where it is missing or worked out at run time. */
  value?: Word;
  /** What to delete to be rid of the setting. Empty where that might break the code around it. */
  removal: () => Span[];
}

/** A place in sparkloop.json that names something. */
export interface NameSite {
  kind: 'mainClass' | 'job' | 'target';
  name: Word;
  /** The job in which it stands. */
  owner: string | undefined;
}

/** All that a document holds for us. */
export interface Sites {
  settings: SettingSite[];
  references?: NameSite[];
  declarations?: NameSite[];
  /** Where a properties file has a \u that Java refuses. */
  badEscapes?: number[];
}

export function holds({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset <= end;
}

/** The span with its whole lines, if nothing else stands on them. */
export function withOwnLines(text: string, { start, end }: Span): Span {
  let from = start;
  while (text[from - 1] === ' ' || text[from - 1] === '\t') from--;
  const rest = /[ \t\f]*(?:\r\n?|\n|$)/y;
  rest.lastIndex = end;
  const isAlone = /^[\r\n]?$/.test(text.charAt(from - 1)) && rest.test(text);
  return isAlone ? { start: from, end: rest.lastIndex } : { start, end };
}
