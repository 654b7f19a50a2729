import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { testCache } from './scratch';

export const sharedArchives = join(testCache, 'class-archives');

/** Each suite would otherwise make its own in the background, and end before it could use them. Gives `home`. */
export function withSharedArchives(home) {
  const link = join(home, 'cache/shared/class-archives');
  for (const folder of [sharedArchives, dirname(link)]) mkdirSync(folder, { recursive: true });
  symlinkSync(sharedArchives, link, 'junction');
  return home;
}
