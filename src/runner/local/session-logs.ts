import { mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { namesIn, removeIfFree } from '../../common/files';

const KEPT_LOG_FILES = 20;

/** Names a session's log, and deletes the oldest logs of those that have ended. */
export function newLogFile(stateFolder: string, id: string, liveIds: string[]): string {
  const folder = join(stateFolder, 'sessions');
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const finished = namesIn(folder)
    .filter((name) => !liveIds.some((live) => name.startsWith(live)))
    .map((name) => join(folder, name))
    .sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
  for (const file of finished.slice(KEPT_LOG_FILES)) removeIfFree(file);
  return join(folder, `${id}.log`);
}
