import type { Token } from './tokens';

/** A class, interface, trait or object that can be named from outside its file. */
export interface Declaration {
  /** Enums and records are classes, and a trait is an interface. */
  kind: 'class' | 'interface' | 'object';
  /** As in source: com.acme.Outer.Inner. */
  fullName: string;
  /** com.acme.Outer$Inner */
  binaryName: string;
  nested: boolean;
  /** Where its name stands. */
  offset: number;
  /** For each parent, the full names that it may stand for, in the order in which a compiler tries them. */
  parents: string[][];
  /** In Java, where the interfaces begin among the parents. */
  firstInterface?: number;
  isAbstract?: boolean;
  /** Its own public `main(String[])`. */
  main?: { isStatic: boolean; offset: number };
}

/** Hears the tokens of each type's body, for a caller that looks for more than mains. */
export type BodyListener = (type: Declaration, body: Token[]) => void;

/** What a name can refer to at some place in a file. */
export interface Scope {
  /** The package, or the full name of the enclosing type. */
  owner: string;
  /** What goes before a name declared here to make its binary name. */
  binaryPrefix: string;
  /** The enclosing types, and then the packages whose members are visible, innermost first. */
  types: string[];
  packages: string[];
  /** A path that ends with "." imports all that is in it. */
  imports: { alias?: string; path: string }[];
}

/** No real source nests types this deep, and the parsers recurse. */
export const NESTING_LIMIT = 64;

const CLOSERS: Partial<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };

/** Folds brackets into groups. A brace closes what was left open inside it, as it may be while typing. */
export function group(tokens: readonly Token[]): Token[] {
  const top: Token[] = [];
  const open: { closer: string; children: Token[] }[] = [];
  for (const token of tokens) {
    const mark = token.kind === 'symbol' ? token.text : '';
    if (mark === '}') while (open.length > 0 && open.at(-1)?.closer !== '}') open.pop();
    const current = open.at(-1);
    const closer = CLOSERS[mark];
    if (mark === current?.closer) {
      open.pop();
    } else if (closer) {
      const children: Token[] = [];
      (current?.children ?? top).push({ kind: 'group', text: mark, offset: token.offset, children });
      open.push({ closer, children });
    } else {
      (current?.children ?? top).push(token);
    }
  }
  return top;
}

/** Whether a token is this keyword, symbol or opening bracket. */
export function is(token: Token | undefined, text: string): boolean {
  return token?.text === text && token.kind !== 'name';
}

export function isName(token: Token | undefined): token is Token & { kind: 'word' | 'name' } {
  return token?.kind === 'word' || token?.kind === 'name';
}

/** Reads `a.b.c`, and tells where it ends. */
export function dottedName(tokens: readonly Token[], start: number): { name: string; end: number } {
  const parts: string[] = [];
  let end = start;
  for (let token = tokens[end]; isName(token); token = is(tokens[end], '.') ? tokens[end + 1] : undefined) {
    end += parts.length === 0 ? 1 : 2;
    parts.push(token.text);
  }
  return { name: parts.join('.'), end };
}

/** The text of each token, a group's with all that is directly in it. Annotations are left out. */
export function spell(tokens: readonly Token[]): string[] {
  const words: string[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const { text, children } = tokens[at] ?? { text: '' };
    if (is(tokens[at], '@')) {
      const { end } = dottedName(tokens, at + 1);
      at = is(tokens[end], '(') ? end : end - 1;
    } else {
      words.push(
        children ? `${text}${children.map((child) => child.text).join('')}${CLOSERS[text] ?? ''}` : text,
      );
    }
  }
  return words;
}

export function fileScope(): Scope {
  return { owner: '', binaryPrefix: '', types: [], packages: [], imports: [] };
}

export function enterPackage(scope: Scope, name: string): Scope {
  const owner = qualify(scope.owner, name);
  return { ...scope, owner, binaryPrefix: `${owner}.`, packages: [owner, ...scope.packages] };
}

export function enterType(scope: Scope, { fullName, binaryName }: Declaration): Scope {
  return { ...scope, owner: fullName, binaryPrefix: `${binaryName}$`, types: [fullName, ...scope.types] };
}

export function declare(
  scope: Scope,
  kind: Declaration['kind'],
  name: Token,
  parents: string[],
): Declaration {
  return {
    kind,
    fullName: qualify(scope.owner, name.text),
    binaryName: scope.binaryPrefix + name.text,
    nested: scope.types.length > 0,
    offset: name.offset,
    parents: parents.map((parent) => meaningsOf(parent, scope)),
  };
}

function meaningsOf(name: string, { types, packages, imports }: Scope): string[] {
  // In Scala an import may itself start in an enclosing package.
  const inPackages = (path: string): string[] =>
    path.startsWith('_root_.')
      ? [path.slice('_root_.'.length)]
      : [...packages.map((owner) => qualify(owner, path)), path];
  const [first = ''] = name.split('.');
  const members = types.map((owner) => qualify(owner, name));
  const imported = imports.findLast(({ alias }) => alias === first);
  if (imported) return [...members, ...inPackages(imported.path + name.slice(first.length))];
  const throughWildcards = imports
    .toReversed()
    .flatMap(({ alias, path }) => (alias ? [] : inPackages(path + name)));
  return [...members, ...inPackages(name), ...throughWildcards, `scala.${name}`];
}

function qualify(owner: string, name: string): string {
  return owner === '' ? name : `${owner}.${name}`;
}
