import { join } from 'node:path';
import { shippedFile } from '../../common/paths';
import { peekText } from '../../common/text';

/** The headings of docs/troubleshooting.md. */
export const SECTIONS = [
  'NoClassDefFoundError and provided scope',
  'Jar or class not found',
  'Scala mismatch',
  'Java mismatch',
  'Library conflict',
  'Module access',
  'Task not serializable',
  'Unresolved column',
  'Missing path',
  'Missing data source',
  'Table location already exists',
  'Invalid cast',
  'No encoder for a class',
  'Delta without its extension',
  'Out of memory',
  'Checkpoint errors',
  'Winutils',
] as const;
export type Section = (typeof SECTIONS)[number];

const POINTER = /See "([^"]+)" in .*troubleshooting\.md(?::\d+)?$/;

/** The page ships beside dist/, in the extension and in the npm package. */
export function manualFile(): string {
  return join(shippedFile('..'), 'docs', 'troubleshooting.md');
}

/** A terminal can open a file at a line, and not at an anchor. */
export function pointerTo(section: Section): string {
  const file = manualFile();
  const line = (peekText(file, 2 ** 20) ?? '').split(/\r?\n/).indexOf(`## ${section}`) + 1;
  return `See "${section}" in ${file}${line > 0 ? `:${line}` : ''}`;
}

/** The pointer that ends a line of output, if there is one. */
export function pointerIn(line: string): { start: number; anchor: string } | undefined {
  const found = POINTER.exec(line);
  const section = SECTIONS.find((title) => title === found?.[1]);
  return found && section
    ? { start: found.index, anchor: section.toLowerCase().replaceAll(' ', '-') }
    : undefined;
}
