import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { digest } from '../../src/common/digest';
import { testCache } from './scratch';

/** Gives what a real tool answers, from the test cache if it has been asked the same. `key` is all that it depends on. */
export async function keptAnswer(kind: string, key: unknown, ask: () => Promise<unknown>) {
  const file = join(testCache, kind, `${digest(JSON.stringify(key))}.json`);
  if (!existsSync(file)) {
    const answer = await ask();
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(`${file}.${process.pid}`, JSON.stringify(answer));
    renameSync(`${file}.${process.pid}`, file);
  }
  return JSON.parse(readFileSync(file, 'utf8'));
}
