import { basename } from 'node:path';
import { withIndentedBodies } from './indentation';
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

const KINDS = new Map<string, Declaration['kind']>([
  ['class', 'class'],
  ['trait', 'interface'],
  ['object', 'object'],
  ['enum', 'class'],
]);
const MAIN_PARAMETER =
  /^[^:]+:(?:scala\.)?Array\[(?:java\.lang\.|(?:scala\.)?Predef\.)?String\](?:=[^,]*)?,?$/;

/** One source file while it is read. */
interface Source {
  text: string;
  /** Scala 3 puts a file's top-level definitions into a class of this name. */
  topLevelClass: string;
  found: Declaration[];
  onBody: BodyListener | undefined;
}

/** The classes, traits and objects that a Scala source declares, but for local ones, and Scala 3's main methods. */
export function parseScala(text: string, file: string, onBody?: BodyListener): Declaration[] {
  const source = {
    text,
    topLevelClass: `${basename(file, '.scala').replaceAll('-', '$minus')}$package`,
    found: [],
    onBody,
  };
  readStatements(group(tokenize(text, 'scala')), fileScope(), undefined, source);
  return source.found;
}

function readStatements(block: Token[], outer: Scope, owner: Declaration | undefined, source: Source): void {
  const { found } = source;
  const tokens = withIndentedBodies(block, source.text);
  let scope = { ...outer, imports: [...outer.imports] };
  for (const [at, token] of tokens.entries()) {
    if (scope.types.length + scope.packages.length > NESTING_LIMIT) return;
    const name = tokens[at + 1];
    if (token.kind !== 'word' || !isName(name)) continue;
    const kind = KINDS.get(token.text);

    if (token.text === 'import') {
      for (const imported of readImports(tokens, at + 1)) scope.imports.push(imported);
    } else if (token.text === 'package' && !is(name, 'object')) {
      const { name: path, end } = dottedName(tokens, at + 1);
      const body = bodyAt(tokens, end);
      if (body) readStatements(body, enterPackage(scope, path), undefined, source);
      else scope = enterPackage(scope, path);
    } else if (kind) {
      const { parents, body } = readTemplate(tokens, at + 2);
      // The members of "package object util" are those of the package util, in a class called "package".
      const isPackage = is(tokens[at - 1], 'package');
      const home = isPackage ? enterPackage(scope, name.text) : scope;
      const type = declare(home, kind, isPackage ? { ...name, text: 'package' } : name, parents);
      type.isAbstract =
        is(tokens[at - 1], 'abstract') || (is(tokens[at - 1], 'sealed') && is(tokens[at - 2], 'abstract'));
      found.push(type);
      source.onBody?.(type, body);
      const inside = enterType(home, type);
      readStatements(body, isPackage ? { ...inside, owner: home.owner } : inside, type, source);
    } else if (token.text === 'def' && hasMainAnnotation(tokens, at, scope)) {
      found.push(mainClassFor(name, name.text, scope));
    } else if (token.text === 'def' && name.text === 'main' && isMain(tokens, at)) {
      if (owner) owner.main = { isStatic: false, offset: name.offset };
      else found.push(mainClassFor(name, source.topLevelClass, scope));
    }
  }
}

/** The class that Scala 3 makes for a method. It is in the nearest package, also for a method of an object. */
function mainClassFor(method: Token, className: string, { packages: [owner] }: Scope): Declaration {
  const home = owner === undefined ? fileScope() : enterPackage(fileScope(), owner);
  const main = { isStatic: true, offset: method.offset };
  return { ...declare(home, 'class', { ...method, text: className }, []), main };
}

/** `at` is where `def` stands. The library mainargs has an annotation of the same name, which makes no class. */
function hasMainAnnotation(tokens: Token[], at: number, { imports }: Scope): boolean {
  if (imports.some(({ path }) => path.startsWith('mainargs.'))) return false;
  for (let before = at - 1; before > 0; before--) {
    const token = tokens[before];
    const isAnnotation = is(tokens[before - 1], '@');
    if (isAnnotation && is(token, 'main')) return true;
    if (!isAnnotation && !['@', '(', 'final', 'inline'].some((text) => is(token, text))) return false;
  }
  return false;
}

function readImports(tokens: Token[], start: number): Scope['imports'] {
  const imports: Scope['imports'] = [];
  const add = (prefix: string, name: string, alias = name): void => {
    if (name === '_' || name === '*') imports.push({ path: prefix });
    else imports.push({ alias, path: prefix + name });
  };
  for (let at = start, more = true; more; more = is(tokens[at++], ',')) {
    const { name, end } = dottedName(tokens, at);
    if (is(tokens[end], '.')) {
      const selectors = spell(tokens[end + 1]?.children ?? tokens.slice(end + 1, end + 2))
        .map((word) => (word === 'as' ? '=>' : word))
        .join('');
      for (const [from = '', to] of selectors.split(',').map((selector) => selector.split(/=>|⇒/))) {
        add(`${name}.`, from, to);
      }
      at = end + 2;
    } else {
      const split = name.lastIndexOf('.') + 1;
      const isRenamed = is(tokens[end], 'as');
      add(name.slice(0, split), name.slice(split), isRenamed ? tokens[end + 1]?.text : undefined);
      at = isRenamed ? end + 2 : end;
    }
  }
  return imports;
}

/** Reads what follows a type's name. Scala has no mark for its end, so this follows the grammar. */
function readTemplate(tokens: Token[], start: number): { parents: string[]; body: Token[] } {
  const parents: string[] = [];
  let at = skipParameters(tokens, start);
  let isDerived = false;
  while (['extends', 'with', ',', 'derives'].some((text) => is(tokens[at], text))) {
    isDerived ||= is(tokens[at], 'derives');
    // A block here holds early definitions if parents follow it, and else it is the body.
    if (is(tokens[at + 1], '{')) {
      at += is(tokens[at + 2], 'with') ? 2 : 1;
      continue;
    }
    const { name, end } = dottedName(tokens, at + 1);
    if (!isDerived) parents.push(name);
    at = skipParameters(tokens, end);
  }
  return { parents, body: bodyAt(tokens, at) ?? [] };
}

/** Skips parameters and arguments of either kind, with a constructor's modifiers and annotations. */
function skipParameters(tokens: Token[], start: number): number {
  for (let at = start; ;) {
    if (is(tokens[at], '@')) at = dottedName(tokens, at + 1).end;
    else if (['(', '[', 'private', 'protected'].some((text) => is(tokens[at], text))) at++;
    else return at;
  }
}

function bodyAt(tokens: Token[], at: number): Token[] | undefined {
  return is(tokens[at], '{') ? tokens[at]?.children : undefined;
}

/** `at` is where `def` stands. The result's type is free, since spark-submit does not look at it. */
function isMain(tokens: Token[], at: number): boolean {
  const parameters = tokens[at + 2];
  if (!is(parameters, '(') || is(tokens[at + 3], '(')) return false;
  let before = at - 1;
  while (is(tokens[before], 'final') || is(tokens[before], 'override')) before--;
  if (is(tokens[before], '[')) before--;
  if (is(tokens[before], 'private') || is(tokens[before], 'protected')) return false;
  const parameter = spell(parameters?.children ?? []).join('');
  const isJavaVarargs = is(tokens[before], 'varargs') && /^[^:]+:String\*$/.test(parameter);
  return isJavaVarargs || MAIN_PARAMETER.test(parameter);
}
