import { createScanner, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';

/** Throws an error about the text at an offset. */
export type Refuse = (offset: number, message: string, remedy: string) => never;

const DEPTH_LIMIT = 32;

/** valibot drops these keys without a word. */
const RESERVED_KEYS = ['__proto__', 'constructor', 'prototype'];

const SYNTAX_ERRORS: Record<string, [message: string, remedy: string]> = {
  InvalidSymbol: ['This is not JSON.', 'Put keys and text in straight double quotes.'],
  PropertyNameExpected: ['A key is missing here.', 'Add one in double quotes, or take out the extra comma.'],
  ValueExpected: ['A value is missing here.', 'Add one, or take out the extra comma.'],
  ColonExpected: ['A colon is missing here.', 'Put one between the key and its value.'],
  CommaExpected: ['A comma is missing before this.', 'Put one after the previous value.'],
  CloseBraceExpected: ['A } is missing.', 'Close each { that was opened.'],
  CloseBracketExpected: ['A ] is missing.', 'Close each [ that was opened.'],
  EndOfFileExpected: ['There is more after the closing }.', 'Take it out, or look for a } too many above.'],
  UnexpectedEndOfComment: ['This comment never ends.', 'Close it with */.'],
  UnexpectedEndOfString: ['This text has no closing quote.', 'Close it on the same line.'],
  InvalidEscapeCharacter: ['This text has a lone backslash.', 'Double it. In a path, / works everywhere.'],
  InvalidUnicode: ['This text has \\u without four hex digits.', 'Double the backslash, or use / in a path.'],
  InvalidCharacter: ['This text has a control character.', 'Write a tab as \\t and a new line as \\n.'],
};

/** Undefined for a text with nothing but comments. */
export function parseJsonc(text: string, refuse: Refuse): Node | undefined {
  checkDepth(text, refuse);
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [first] = errors;
  if (!first) return tree;
  const [message, remedy] = SYNTAX_ERRORS[printParseErrorCode(first.error)] ?? [
    'This is not a whole number or value.',
    'Correct it, or put it in double quotes.',
  ];
  return refuse(first.offset, message, remedy);
}

/** A number that would print otherwise than it was written, such as 1.10, is given as its text. */
export function valueOf(node: Node, text: string, refuse: Refuse): unknown {
  const children = node.children ?? [];
  if (node.type === 'array') return children.map((child) => valueOf(child, text, refuse));
  if (node.type === 'number') {
    const written = text.slice(node.offset, node.offset + node.length);
    return String(node.value) === written ? node.value : written;
  }
  if (node.type !== 'object') return node.value;

  const entries = new Map<string, unknown>();
  for (const { offset, children: [key, value] = [] } of children) {
    const name = String(key?.value).trim();
    if (entries.has(name)) refuse(offset, `"${name}" is given twice.`, 'Keep one, or rename the other.');
    if (RESERVED_KEYS.includes(name)) refuse(offset, `"${name}" cannot be a key.`, 'Choose another name.');
    entries.set(name, value && valueOf(value, text, refuse));
  }
  return Object.fromEntries(entries);
}

/** The key and value that a path leads to, or the last ones on the way there that exist. */
export function nodesAt(tree: Node, path: readonly unknown[]): { key: Node; value: Node } {
  let found = { key: tree, value: tree };
  for (const step of path) {
    const { type, children = [] } = found.value;
    const [key, value = key] =
      type === 'array'
        ? [children[Number(step)]]
        : (children.find((property) => String(property.children?.[0]?.value).trim() === step)?.children ??
          []);
    if (!key || !value) return { key: found.key, value: found.key };
    found = { key, value };
  }
  return found;
}

export function stringsIn(node: Node): Node[] {
  return node.type === 'string' ? [node] : (node.children ?? []).flatMap(stringsIn);
}

/** The parser recurses, so this comes first. */
function checkDepth(text: string, refuse: Refuse): void {
  const scanner = createScanner(text, true);
  const open: string[] = [];
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    const mark = text.charAt(scanner.getTokenOffset());
    if (mark === '{' || mark === '[') open.push(mark === '{' ? '}' : ']');
    else if (mark === open.at(-1)) open.pop();
    if (open.length > DEPTH_LIMIT) {
      refuse(
        scanner.getTokenOffset(),
        `This is nested more than ${DEPTH_LIMIT} deep.`,
        'Check the brackets.',
      );
    }
  }
}
