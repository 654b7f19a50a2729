import { createHash, randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { chmod, copyFile, mkdir, rename, rm, stat } from 'node:fs/promises';
import { basename, extname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { UserError } from '../../common/errors';

const DIGEST_CHARACTERS = 20;

/** Names files by their content, reading each again only when it has changed. */
export class ContentNames {
  private readonly known = new Map<string, { stamp: string; name: string }>();

  async of(file: string): Promise<string> {
    const stats = await stat(file, { bigint: true }).catch(() => undefined);
    if (!stats?.isFile()) {
      throw new UserError(`The file ${file} was not found.`, { remedy: 'Check the path.', wrongCall: true });
    }
    const stamp = [stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join();
    const known = this.known.get(file);
    const name = known?.stamp === stamp ? known.name : await nameFor(file, file);
    this.known.set(file, { stamp, name });
    return name;
  }
}

/** What all the versions of one file have in common. */
export function stemOf(name: string): string {
  return name.slice(0, name.lastIndexOf('-'));
}

/** Copies a file into a folder and gives its name there. The copy is named, since the file may be changing. */
export async function copyByContent(file: string, folder: string): Promise<string> {
  await mkdir(folder, { recursive: true });
  const draft = join(folder, `.sparkloop-${randomUUID()}`);
  try {
    await copyFile(file, draft);
    // The server may run as another user. Some shares have no modes to set.
    await chmod(draft, 0o644).catch(() => undefined);
    const name = await nameFor(file, draft);
    await rename(draft, join(folder, name));
    return name;
  } finally {
    await rm(draft, { force: true });
  }
}

/** The name is safe in a command, in a URI and in a list with commas. */
async function nameFor(original: string, content: string): Promise<string> {
  const hash = createHash('sha256');
  await pipeline(createReadStream(content), hash);
  const extension = extname(original);
  const stem = basename(original, extension).replace(/^\W|[^\w.-]/g, '_');
  const digest = hash.digest('hex').slice(0, DIGEST_CHARACTERS);
  return `${stem.slice(0, 80)}-${digest}${extension.replace(/[^\w.]/g, '_')}`;
}
