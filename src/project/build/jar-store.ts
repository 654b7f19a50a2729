import { moveFile } from '../../common/files';
import { createHash, type Hash, randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { statOf } from './stamps';
import type { Serial } from './serial';

/** A folder of jars named by their content. Each stays while a build holds it or it is the newest of its kind. */
export class JarStore {
  private readonly holds = new Set<readonly string[]>();

  /** Whoever adds jars must do so in `queue`, so that none is swept away before it is held. */
  constructor(
    readonly folder: string,
    private readonly queue: Serial,
    private readonly newest: () => string[],
  ) {}

  /** Keeps these jars from being deleted, until the returned function is called. */
  hold(jars: readonly string[]): () => void {
    const hold = [...jars];
    this.holds.add(hold);
    return () => {
      if (this.holds.delete(hold)) void this.queue.run(() => this.sweep());
    };
  }

  private sweep(): Promise<void> {
    return removeAllBut(this.folder, [...this.newest(), ...[...this.holds].flat()]);
  }
}

/** Never fails: Windows refuses to remove a jar that is still open, and a later call gets it. */
export async function removeAllBut(folder: string, kept: string[]): Promise<void> {
  const names = await readdir(folder).catch(() => []);
  const unwanted = names.map((name) => join(folder, name)).filter((path) => !kept.includes(path));
  await Promise.allSettled(unwanted.map((path) => rm(path, { recursive: true, force: true })));
}

/** Copies a jar that its maker may overwrite or remove, and gives the copy's path. */
export async function copyByContent(jar: string, folder: string): Promise<string> {
  await mkdir(folder, { recursive: true });
  const partial = join(folder, `${randomUUID()}.part`);
  const hash = createHash('sha256');
  try {
    const source = createReadStream(jar, { highWaterMark: 2 ** 20 }).on('data', (chunk) =>
      hash.update(chunk),
    );
    await pipeline(source, createWriteStream(partial));
    const copy = join(folder, `${basename(jar, '.jar')}${nameEnding(hash)}`);
    if (!(await isIntact(copy))) moveFile(partial, copy);
    return copy;
  } finally {
    await rm(partial, { force: true });
  }
}

/** Whether all these jars exist, and those that are copies in `folder` still have the content that they are named for. */
export async function areIntact(jars: string[], folder: string): Promise<boolean> {
  for (const jar of jars) {
    if (!(dirname(jar) === folder ? await isIntact(jar) : existsSync(jar))) return false;
  }
  return true;
}

/** Changes with any write to the file. */
export function versionOf(file: string): string | undefined {
  const stats = statOf(file);
  return stats && [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join();
}

/** The version of each copy that was last found intact, so that a large jar is not hashed for every run. */
const verified = new Map<string, string>();

async function isIntact(copy: string): Promise<boolean> {
  const version = versionOf(copy);
  if (version === undefined) return false;
  if (verified.get(copy) === version) return true;
  const hash = createHash('sha256');
  await pipeline(createReadStream(copy, { highWaterMark: 2 ** 20 }), hash).catch(() => undefined);
  if (!copy.endsWith(nameEnding(hash))) return false;
  verified.set(copy, version);
  return true;
}

function nameEnding(hash: Hash): string {
  return `-${hash.digest('hex').slice(0, 20)}.jar`;
}
