import { applyEdits, modify } from 'jsonc-parser';

/** The text of a sparkloop.json with one value set. Its comments, indentation and line ends stay. */
export function withValueAt(before: string, path: string[], value: unknown): string {
  const text = before.trim() === '' ? '{}\n' : before;
  const formattingOptions = { insertSpaces: !/^\t/m.test(text), tabSize: /^ +/m.exec(text)?.[0].length ?? 2 };
  return applyEdits(text, modify(text, path, value, { formattingOptions }));
}
