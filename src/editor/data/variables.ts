import type { Call, SourceCalls } from '../../project/discovery/calls';

/** Where a variable is declared, and the last assignment to it before some use. Numbers are indexes of tokens. */
export interface Variable {
  declaredAt: number;
  /** The "=" of that assignment, if there is one. */
  assignedAt: number | undefined;
  isReassigned: boolean;
}

/** `call` is undefined if the chain ends in a name. */
export interface Chain {
  call: Call | undefined;
  last: number;
}

const NO_TYPES = new Set(['return', 'else', 'yield', 'case', 'new', 'throw']);

export function variableAt(source: SourceCalls, use: number): Variable | undefined {
  const name = source.textAt(use);
  const mentions = source.tokens.flatMap(({ text, kind }, at) =>
    text === name && kind === 'word' ? at : [],
  );
  const declaredAt = mentions.findLast(
    (at) => at <= use && isDeclaration(source, at) && reaches(source, at, use),
  );
  if (declaredAt === undefined) return undefined;
  const assignments = mentions.filter(
    (at) =>
      at > declaredAt &&
      isAssignment(source, at + 1) &&
      !isDeclaration(source, at) &&
      reaches(source, declaredAt, at),
  );
  const latest = assignments.findLast((at) => at === use || (valueOf(source, at + 1)?.last ?? at) < use);
  return {
    declaredAt,
    assignedAt: latest === undefined ? initializerOf(source, declaredAt) : latest + 1,
    isReassigned: assignments.length > 0,
  };
}

/** The last call of the chain that follows an "=", or the name there. Undefined if more follows, such as "? a : b". */
export function valueOf(source: SourceCalls, assignedAt: number): Chain | undefined {
  const chain = chainAt(source, assignedAt + 1);
  if (!chain) return undefined;
  const { last } = chain;
  const next = source.textAt(last + 1);
  const isEnd =
    next === ';' ||
    next === '}' ||
    (source.language === 'scala' && source.lineOf(last + 1) > source.lineOf(last));
  return isEnd || next === '' ? chain : undefined;
}

/** The end of the names and calls that begin at a token and are joined by dots. */
export function chainAt(source: SourceCalls, first: number): Chain | undefined {
  if (source.tokens[first]?.kind !== 'word') return undefined;
  let call = source.callAt(first);
  let last = call?.last ?? first;
  while (source.textAt(last + 1) === '.') {
    call = source.callAt(last + 2);
    last = call?.last ?? last + 2;
  }
  return { call, last };
}

function isAssignment(source: SourceCalls, at: number): boolean {
  return source.textAt(at) === '=' && !/^[=>]$/.test(source.textAt(at + 1));
}

function isArrow(source: SourceCalls, at: number): boolean {
  return /^[-=]$/.test(source.textAt(at)) && source.textAt(at + 1) === '>';
}

function isDeclaration(source: SourceCalls, at: number): boolean {
  const [before, after] = [source.textAt(at - 1), source.textAt(at + 1)];
  const listEnd = source.closing.get(source.openers[at] ?? -1) ?? -2;
  const isInList = /^[(,]$/.test(before) && /^[,):]$/.test(after);
  if (isArrow(source, at + 1) || (isInList && isArrow(source, listEnd + 1))) return true;
  if (source.language === 'scala')
    return /^va[lr]$/.test(before) || (isInList && after === ':') || after === '<';
  const followsType =
    before === '>'
      ? !isArrow(source, at - 2)
      : source.tokens[at - 1]?.kind === 'word' && !NO_TYPES.has(before);
  return followsType && /^[=,);:]$/.test(after);
}

/** Whether a declaration is in scope at a token. A parameter is so up to the end of the body after its list. */
function reaches(source: SourceCalls, declaredAt: number, at: number): boolean {
  const opener = source.openers[declaredAt] ?? -1;
  const end = source.closing.get(opener) ?? Infinity;
  if (at <= end) return true;
  if (source.textAt(opener) !== '(' || isArrow(source, declaredAt + 1)) return false;
  const outer = source.openers[opener] ?? -1;
  for (let next = end + 1; next < at; next = (source.closing.get(next) ?? next) + 1) {
    const text = source.textAt(next);
    if (text === '{') return at < (source.closing.get(next) ?? 0);
    if (/^(?:def|val|;)$/.test(text) || source.openers[next] !== outer) return false;
  }
  return true;
}

function initializerOf(source: SourceCalls, declaredAt: number): number | undefined {
  let at = declaredAt + 1;
  if (source.textAt(at) === ':' && /^va[lr]$/.test(source.textAt(declaredAt - 1))) {
    while (
      source.textAt(at) !== '=' &&
      source.lineOf(at) === source.lineOf(declaredAt) &&
      at < source.tokens.length
    )
      at++;
  }
  return isAssignment(source, at) ? at : undefined;
}
