import {
  type BodyListener,
  type Declaration,
  declare,
  dottedName,
  enterPackage,
  enterType,
  fileScope,
  group,
  is,
  isName,
  NESTING_LIMIT,
  type Scope,
  spell,
} from './syntax';
import { type Token, tokenize } from './tokens';

const MAIN_PARAMETER = /^(?:final )?(?:java \. lang \. )?String (?:(?:\[\]|\. \. \.) [^ ]+|[^ ]+ \[\])$/;

/** The types that a Java source declares, but for local and anonymous ones. */
export function parseJava(text: string, onBody?: BodyListener): Declaration[] {
  const found: Declaration[] = [];
  readMembers(group(tokenizeJava(text)), fileScope(), undefined, (type, body) => {
    found.push(type);
    onBody?.(type, body);
  });
  return found;
}

/** Java translates \u escapes before it reads anything else, so they count in names and even end comments. */
function tokenizeJava(text: string): Token[] {
  const escapes: { offset: number; removed: number }[] = [];
  let removed = 0;
  const translated = text.replace(
    /\\\\|\\u+([\da-fA-F]{4})/g,
    (whole, hex: string | undefined, at: number) => {
      if (hex === undefined) return whole;
      escapes.push({ offset: at - removed, removed: (removed += whole.length - 1) });
      return String.fromCharCode(parseInt(hex, 16));
    },
  );
  const tokens = tokenize(translated, 'java');
  let passed = 0;
  for (const token of escapes.length > 0 ? tokens : []) {
    while ((escapes[passed]?.offset ?? Infinity) < token.offset) passed++;
    token.offset += escapes[passed - 1]?.removed ?? 0;
  }
  return tokens;
}

function readMembers(
  tokens: Token[],
  outer: Scope,
  owner: Declaration | undefined,
  onType: BodyListener,
): void {
  let scope = outer;
  let start = 0;
  for (const [end, token] of tokens.entries()) {
    if (!is(token, ';') && !is(token, '{')) continue;
    // Each member ends with one of these two, and all that matters about it comes before.
    const head = tokens.slice(start, end);
    start = end + 1;
    if (!token.children) {
      if (!owner) scope = readStatement(head, scope);
      continue;
    }
    const type = readType(head, scope);
    if (type && scope.types.length < NESTING_LIMIT) {
      onType(type, token.children);
      readMembers(token.children, enterType(scope, type), type, onType);
    } else if (owner) {
      owner.main ??= readMain(head, owner);
    }
  }
}

function readStatement(head: Token[], scope: Scope): Scope {
  if (is(head[0], 'package')) return enterPackage(fileScope(), dottedName(head, 1).name);
  if (!is(head[0], 'import')) return scope;
  const { name, end } = dottedName(head, is(head[1], 'static') ? 2 : 1);
  const imported = is(head[end + 1], '*')
    ? { path: `${name}.` }
    : { alias: name.split('.').at(-1), path: name };
  scope.imports.push(imported);
  return scope;
}

function readType(head: Token[], scope: Scope): Declaration | undefined {
  const keyword = head.findIndex(
    ({ text }, at) =>
      isName(head[at + 1]) &&
      !is(head[at - 1], '.') &&
      (['class', 'interface', 'enum'].includes(text) ||
        (text === 'record' && (is(head[at + 2], '(') || is(head[at + 2], '<')))),
  );
  const name = head[keyword + 1];
  if (keyword < 0 || !name) return undefined;
  const kind = is(head[keyword], 'interface') ? 'interface' : 'class';
  const superclass = kind === 'class' ? namesAfter('extends', head) : [];
  const interfaces = namesAfter(kind === 'class' ? 'implements' : 'extends', head);
  return {
    ...declare(scope, kind, name, [...superclass, ...interfaces]),
    firstInterface: superclass.length,
    isAbstract: head.some((token) => is(token, 'abstract')),
  };
}

/** The types of one clause of a declaration. */
function namesAfter(keyword: string, head: Token[]): string[] {
  const names: string[] = [];
  let angles = 0;
  let clause = '';
  for (const [at, { text }] of head.entries()) {
    angles += Number(text === '<') - Number(text === '>');
    if (angles !== 0) continue;
    if (['extends', 'implements', 'permits'].includes(text)) clause = text;
    if (clause === keyword && (text === keyword || text === ',')) names.push(dottedName(head, at + 1).name);
  }
  return names;
}

function readMain(head: Token[], owner: Declaration): Declaration['main'] {
  const at = head.findIndex((token, index) => is(token, 'main') && is(head[index + 1], '('));
  const [name, parameters] = [head[at], head[at + 1]?.children];
  if (!name || !parameters || !MAIN_PARAMETER.test(spell(parameters).join(' '))) return undefined;
  const has = (modifier: string): boolean => head.some((token) => is(token, modifier));
  const isPublic = owner.kind === 'interface' ? !has('private') : has('public');
  return isPublic ? { isStatic: has('static'), offset: name.offset } : undefined;
}
