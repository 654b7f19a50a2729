import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { repositoryRoot } from './scratch';

/** The code block of a page that starts with this text. */
export function blockIn(page, start) {
  const text = readFileSync(join(repositoryRoot, page), 'utf8');
  return [...text.matchAll(/^```\w+\n([^]*?)^```/gm)]
    .map(([, code]) => code)
    .find((code) => code.startsWith(start));
}
