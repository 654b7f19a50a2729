import { realpath } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { decodeText, readBytes } from '../common/text';

const POM_LIMIT = 4 * 2 ** 20;

/**
 * The real paths of the modules that a folder's pom lists, in any profile, with theirs in turn. This comes
 * from the pom's text because it decides where Maven is to be asked.
 */
export async function modulesOf(folder: string): Promise<string[]> {
  const folders = new Set([folder]);
  for (const aggregator of folders) {
    for (const module of await listedIn(aggregator)) folders.add(module);
  }
  return [...folders].slice(1);
}

async function listedIn(folder: string): Promise<string[]> {
  // What is wrong with a pom is for Maven to say.
  const pom = await readBytes(join(folder, 'pom.xml'), POM_LIMIT).then(decodeText, () => '');
  const listed = pom.replace(/<!--[^]*?(?:-->|$)/g, '').matchAll(/<(?:module|subproject)\s*>([^<]+)</g);
  const paths = [...listed].map(([, text = '']) => {
    const path = resolve(folder, text.trim().replaceAll('&amp;', '&').replaceAll('\\', '/'));
    return realpath(path.endsWith('.xml') ? dirname(path) : path).catch(() => undefined);
  });
  return (await Promise.all(paths)).filter((path) => path !== undefined);
}
