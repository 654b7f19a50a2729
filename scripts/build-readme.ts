import { readFile, writeFile } from 'node:fs/promises';
import manifest from '../package.json';

/** The Marketplace takes only absolute links, which vsce makes from the repository's address. With none, they go. */
export async function buildReadme(): Promise<void> {
  const readme = await readFile('README.md', 'utf8');
  const unlinked = readme.replace(/^!\[.*\n\n/gm, '').replace(/\[([^\]]+)\]\((?!https:)[^)]+\)/g, '$1');
  await writeFile('dist/README.md', 'repository' in manifest ? readme : unlinked);
}
