import { createScanner, type Node, parseTree } from 'jsonc-parser';
import { type NameSite, type SettingSite, type Sites, type Span, withOwnLines, type Word } from './site';

/** The keys of these objects are names that the user chose, so "conf" means nothing there. */
const DECLARING: Record<string, NameSite['kind']> = { jobs: 'job', targets: 'target' };
const REFERRING: Record<string, NameSite['kind']> = {
  mainClass: 'mainClass',
  target: 'target',
  dependsOn: 'job',
};

/** Reads as much as it can of a sparkloop.json that is being typed. */
export function sitesInJson(text: string): Sites {
  const settings: SettingSite[] = [];
  const references: NameSite[] = [];
  const declarations: NameSite[] = [];

  const visit = (node: Node, path: string[]): void => {
    if (node.type === 'array') for (const child of node.children ?? []) visit(child, path);
    const [section = '', owner] = path;
    const declared = path.length === 1 && Object.hasOwn(DECLARING, section) ? DECLARING[section] : undefined;
    const holdsOptions =
      path.length === (section === 'defaults' ? 1 : 2) && /^(?:jobs|defaults)$/.test(section);
    for (const { key, value } of propertiesOf(node)) {
      const name = String(key.value).trim();
      const kind = holdsOptions && Object.hasOwn(REFERRING, name) ? REFERRING[name] : undefined;
      if (declared) declarations.push({ kind: declared, name: nameOf(key, text), owner: undefined });
      if (!value) continue;
      if (kind) {
        const names = (value.type === 'array' ? (value.children ?? []) : [value]).filter(isString);
        references.push(...names.map((item) => ({ kind, name: nameOf(item, text), owner })));
      } else if (name === 'conf' && !declared) {
        for (const property of propertiesOf(value)) settings.push(settingOf(property, text));
      } else {
        visit(value, [...path, name]);
      }
    }
  };

  try {
    const tree = parseTree(text, [], { allowTrailingComma: true });
    if (tree) visit(tree, []);
  } catch (error) {
    // The parser recurses. Reading the configuration already refuses a file that is nested so deep.
    if (!(error instanceof RangeError)) throw error;
  }
  return { settings, references, declarations };
}

interface JsonProperty {
  key: Node;
  value: Node | undefined;
}

function propertiesOf({ type, children = [] }: Node): JsonProperty[] {
  if (type !== 'object') return [];
  return children.flatMap(({ children: [key, value] = [] }) => (key ? [{ key, value }] : []));
}

function isString({ type }: Node): boolean {
  return type === 'string';
}

function settingOf({ key, value }: JsonProperty, text: string): SettingSite {
  const isScalar = value && ['string', 'number', 'boolean'].includes(value.type);
  const last = value ?? key;
  return {
    key: nameOf(key, text),
    ...(isScalar && { value: wordOf(value, text) }),
    removal: () => removalOf({ start: key.offset, end: last.offset + last.length }, text),
  };
}

function nameOf(node: Node, text: string): Word {
  const word = wordOf(node, text);
  return { ...word, text: word.text.trim() };
}

function wordOf(node: Node, text: string): Word {
  const [start, end] = [node.offset, node.offset + node.length];
  if (!isString(node)) return { text: text.slice(start, end), start, end, isBare: true };
  const isClosed = node.length > 1 && text[end - 1] === '"';
  return { text: String(node.value), start: start + 1, end: isClosed ? end - 1 : end };
}

/** A property goes with the comma after it, or else with the one before it. Comments stay. */
function removalOf(property: Span, text: string): Span[] {
  const scanner = createScanner(text, true);
  scanner.setPosition(property.end);
  scanner.scan();
  const next = scanner.getTokenOffset();
  if (text[next] === ',') {
    if (text.slice(property.end, next).trim() !== '') return [property, { start: next, end: next + 1 }];
    return [withOwnLines(text, { start: property.start, end: next + 1 })];
  }
  // Behind a comment the comma stays, as a trailing one, which the file may have.
  const before = text.slice(0, property.start).trimEnd();
  const isComma = before.endsWith(',') && !before.slice(before.lastIndexOf('\n') + 1).includes('//');
  const comma = isComma ? [{ start: before.length - 1, end: before.length }] : [];
  return [...comma, withOwnLines(text, property)];
}
