import { moveFile } from '../../common/files';
import { createHash, randomUUID } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { chmod, copyFile, mkdir, rm, stat } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { UserError } from '../../common/errors';

const DIGEST_CHARACTERS = 20;
export const FOLDER_SUFFIX = '.d';

/** The SHA-256 of files, each read again only when it has changed. */
export class FileDigests {
  private readonly known = new Map<string, { stamp: string; digest: string }>();

  async of(file: string): Promise<string> {
    const stats = await stat(file, { bigint: true }).catch(() => undefined);
    if (!stats?.isFile()) {
      throw new UserError(`The file ${file} was not found.`, { remedy: 'Check the path.', wrongCall: true });
    }
    const stamp = [stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join();
    const known = this.known.get(file);
    const digest = known?.stamp === stamp ? known.digest : await digestOf(file);
    this.known.set(file, { stamp, digest });
    return digest;
  }
}

/** Names files by their content. */
export class ContentNames {
  private readonly digests = new FileDigests();

  async of(file: string): Promise<string> {
    return nameFor(file, await this.digests.of(file));
  }
}

/** What all the versions of one file have in common. */
export function stemOf(name: string): string {
  return name.slice(0, name.lastIndexOf('-'));
}

/**
 * Copies a file into a folder and gives its name there, or that of a new folder in which it keeps its own.
 * The copy is named, since the file may be changing.
 */
export async function copyByContent(file: string, folder: string, keepsName = false): Promise<string> {
  const draft = join(folder, `.sparkloop-${randomUUID()}`);
  const copy = keepsName ? join(draft, basename(file)) : draft;
  await mkdir(dirname(copy), { recursive: true });
  try {
    await copyFile(file, copy);
    // The server may run as another user. Some shares have no modes to set.
    await Promise.allSettled([chmod(copy, 0o644), keepsName && chmod(draft, 0o755)]);
    const name = nameFor(file, await digestOf(copy)) + (keepsName ? FOLDER_SUFFIX : '');
    // A folder cannot be renamed over one that is there, and that one has the same content.
    if (!keepsName || !existsSync(join(folder, name))) moveFile(draft, join(folder, name));
    return name;
  } finally {
    await rm(draft, { force: true, recursive: true });
  }
}

async function digestOf(file: string): Promise<string> {
  const hash = createHash('sha256');
  await pipeline(createReadStream(file), hash);
  return hash.digest('hex');
}

/** The name is safe in a command, in a URI and in a list with commas. */
function nameFor(original: string, sha256: string): string {
  const extension = extname(original);
  const stem = basename(original, extension).replace(/^\W|[^\w.-]/g, '_');
  const digest = sha256.slice(0, DIGEST_CHARACTERS);
  return `${stem.slice(0, 80)}-${digest}${extension.replace(/[^\w.]/g, '_')}`;
}
