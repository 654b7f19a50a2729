import { readFile, writeFile } from 'node:fs/promises';

export async function buildReadme(): Promise<void> {
  const source = await readFile('MARKETPLACE.md', 'utf8');
  await writeFile('dist/README.md', marketplacePage(source, process.env.SPARKLOOP_FILES_URL));
}

/** The Marketplace takes only absolute addresses. With none for the repository's files, pictures and links go. */
export function marketplacePage(source: string, filesUrl: string | undefined): string {
  if (!filesUrl) return source.replace(/^!\[.*\n\n/gm, '').replace(/\[([^\]]+)\]\((?!https:)[^)]+\)/g, '$1');
  if (!filesUrl.startsWith('https://')) throw new Error('SPARKLOOP_FILES_URL must start with https://.');
  return source.replace(/\]\((?!https:)/g, () => `](${filesUrl.replace(/\/*$/, '/')}`);
}
