import { is, isName } from '../discovery/syntax';
import type { Token } from '../discovery/tokens';

/** A test whose name can be read from its source. It is the name that its result will have. */
export interface NamedTest {
  name: string;
  offset: number;
}

const JUNIT_ANNOTATIONS = ['Test', 'ParameterizedTest', 'RepeatedTest', 'TestFactory', 'TestTemplate'];

/** Calls that take a name, each with what ScalaTest puts before that name. */
const TEST_CALLS = new Map([
  ...['test', 'it', 'they', 'property', 'ignore'].map((name) => [name, ''] as const),
  ...['scenario', 'Scenario'].map((name) => [name, 'Scenario: '] as const),
]);
const GROUP_CALLS = new Map([
  ['describe', ''],
  ...['feature', 'Feature'].map((name) => [name, 'Feature: '] as const),
]);
const VERBS = ['should', 'must', 'can', 'when', 'which', 'that'];
const ENDS_NAME = ['in', 'is', 'ignore', 'taggedAs'];
const STRING = /"""([^]*?"*)"""|"((?:[^"\\\r\n]|\\.)*)"/y;
const ESCAPES: Partial<Record<string, string>> = { n: '\n', t: '\t', r: '\r' };

/** The methods in a class's body that JUnit's annotations mark as tests, in Java or Scala. */
export function annotatedTests(body: Token[]): NamedTest[] {
  const tests: NamedTest[] = [];
  let isMarked = false;
  let inAnnotation = false;
  for (const [at, token] of body.entries()) {
    const [before, after] = [body[at - 1], body[at + 1]];
    inAnnotation = is(token, '@') || (inAnnotation && (is(token, '.') || is(before, '@') || is(before, '.')));
    if (inAnnotation) {
      isMarked ||= JUNIT_ANNOTATIONS.includes(token.text) && !is(after, '.');
    } else if (isMarked && isName(token) && (is(after, '(') || is(before, 'def'))) {
      tests.push({ name: token.text, offset: token.offset });
      isMarked = false;
    }
  }
  return tests;
}

/**
 * The tests that a Scala suite declares in the styles of ScalaTest, MUnit and specs2. One whose name is put together
 * when the suite runs is left out.
 */
export function scalaTests(body: Token[], text: string, isSpecs2: boolean, prefix = ''): NamedTest[] {
  const tests: NamedTest[] = [];
  let subject = '';
  const inside = (block: Token | undefined, title: string): NamedTest[] =>
    scalaTests(block?.children ?? [], text, isSpecs2, `${prefix}${title}${isSpecs2 ? '::' : ' '}`);

  for (const [at, token] of body.entries()) {
    const [before, next, third, fourth] = [body[at - 1], body[at + 1], body[at + 2], body[at + 3]];
    const add = (name: string): void => void tests.push({ name: prefix + name, offset: token.offset });
    const own = stringAt(token, text);
    const verb = VERBS.find((word) => is(next, word));
    const argument = is(next, '(') ? firstArgument(next?.children ?? [], text) : undefined;
    const behaviour = verb !== undefined && endsName(fourth) ? stringAt(third, text) : undefined;

    if (argument !== undefined && TEST_CALLS.has(token.text)) {
      add(`${TEST_CALLS.get(token.text) ?? ''}${argument}`);
    } else if (argument !== undefined && GROUP_CALLS.has(token.text)) {
      tests.push(...inside(third, `${GROUP_CALLS.get(token.text) ?? ''}${argument}`));
    } else if (behaviour !== undefined) {
      subject = own ?? subject;
      add(`${subject} ${verb ?? ''} ${behaviour}`.trim());
    } else if (own === undefined || is(before, '+') || VERBS.some((word) => is(before, word))) {
      continue;
    } else if (is(before, 'of')) {
      subject = own;
    } else if (is(third, '{') && (verb !== undefined || is(next, '-'))) {
      tests.push(...inside(third, `${own} ${verb ?? ''}`.trim()));
    } else if (is(next, '>') && is(third, '>')) {
      const nested = inside(fourth, own);
      if (nested.length > 0) tests.push(...nested);
      else add(own);
    } else if (endsName(next)) {
      add(own);
    }
  }
  return tests;
}

function endsName(token: Token | undefined): boolean {
  return ENDS_NAME.some((word) => is(token, word));
}

/** MUnit's options follow the name, as in "slow".ignore. */
function firstArgument([first, second, third]: Token[], text: string): string | undefined {
  const isOption =
    is(second, '.') && ['ignore', 'only', 'fail', 'flaky', 'tag'].some((word) => is(third, word));
  return !second || is(second, ',') || isOption ? stringAt(first, text) : undefined;
}

/** Undefined for anything but a string without an interpolator. */
function stringAt(token: Token | undefined, text: string): string | undefined {
  if (token?.kind !== 'literal') return undefined;
  STRING.lastIndex = token.offset;
  const [, raw, escaped] = STRING.exec(text) ?? [];
  return (raw ?? escaped?.replace(/\\(.)/g, (_, letter: string) => ESCAPES[letter] ?? letter))?.trim();
}
