import { createHash, randomUUID } from 'node:crypto';
import { createReadStream, createWriteStream, mkdirSync, rmSync, statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { moveFile, namesIn } from '../common/files';
import { isUploadName, toUploadName, uploadPath } from '../runner/libra/serve/contract';
import { FileDigests } from '../runner/staging/content';

const LIMITS = { bytes: 8 * 2 ** 30, files: 2000 };
const UPLOAD_PATH = /^upload:([\da-f]{64})\/(.+)$/;

export interface Upload {
  filePath: string;
  sha256: string;
  size: number;
}

/**
 * Uploaded files, named by their content so that none ever changes. The least recently used are deleted when there
 * are too many.
 */
export class Uploads {
  /** Sizes by upload path, the longest unused first. */
  private readonly sizes = new Map<string, number>();
  private readonly holds = new Set<string[]>();
  private readonly digests = new FileDigests();
  private readonly drafts: string;

  constructor(
    private readonly folder: string,
    private readonly limits = LIMITS,
  ) {
    this.drafts = join(folder, 'drafts');
    rmSync(this.drafts, { recursive: true, force: true });
    const stored = namesIn(folder).flatMap((sha256) =>
      namesIn(join(folder, sha256)).map((name) => ({
        filePath: uploadPath(sha256, name),
        stats: statSync(join(folder, sha256, name)),
      })),
    );
    stored.sort((a, b) => a.stats.mtimeMs - b.stats.mtimeMs);
    for (const { filePath, stats } of stored) this.sizes.set(filePath, stats.size);
  }

  async add(name: string, content: AsyncIterable<Buffer>): Promise<Upload> {
    mkdirSync(this.drafts, { recursive: true, mode: 0o700 });
    const draft = join(this.drafts, randomUUID());
    const hash = createHash('sha256');
    let size = 0;
    async function* measured(): AsyncGenerator<Buffer> {
      for await (const chunk of content) {
        hash.update(chunk);
        size += chunk.length;
        yield chunk;
      }
    }
    try {
      await pipeline(measured, createWriteStream(draft));
      const sha256 = hash.digest('hex');
      const filePath = uploadPath(sha256, name);
      const file = this.fileOf(filePath);
      if (file === undefined) throw new Error(`${name} cannot be the name of an upload.`);
      if (this.find(filePath) === undefined) {
        mkdirSync(dirname(file), { recursive: true });
        moveFile(draft, file);
        this.prune(size);
        this.sizes.set(filePath, size);
      }
      return { filePath, sha256, size };
    } finally {
      await rm(draft, { force: true });
    }
  }

  /** The upload path of a copy that stays as it is, whatever becomes of the file. */
  async copyOf(file: string): Promise<string> {
    const name = toUploadName(basename(file));
    const known = uploadPath(await this.digests.of(file), name);
    return this.find(known) === undefined ? (await this.add(name, createReadStream(file))).filePath : known;
  }

  /** Where an upload lies, if it is there. Asking counts as a use. */
  find(filePath: string): string | undefined {
    const file = this.fileOf(filePath);
    const stats = file === undefined ? undefined : statSync(file, { throwIfNoEntry: false });
    if (!stats) return undefined;
    this.sizes.delete(filePath);
    this.sizes.set(filePath, stats.size);
    return file;
  }

  /** Keeps what is in the list, now or later, until the function that is given back is called. */
  hold(filePaths: string[]): () => void {
    this.holds.add(filePaths);
    return () => this.holds.delete(filePaths);
  }

  private fileOf(filePath: string): string | undefined {
    const [, sha256, name = ''] = UPLOAD_PATH.exec(filePath) ?? [];
    return sha256 !== undefined && isUploadName(name) ? join(this.folder, sha256, name) : undefined;
  }

  private prune(room: number): void {
    const held = new Set([...this.holds].flat());
    let bytes = [...this.sizes.values()].reduce((sum, size) => sum + size, room);
    for (const [filePath, size] of this.sizes) {
      if (bytes <= this.limits.bytes && this.sizes.size < this.limits.files) return;
      const file = this.fileOf(filePath);
      if (file === undefined || held.has(filePath)) continue;
      const isAlone = namesIn(dirname(file)).length === 1;
      rmSync(isAlone ? dirname(file) : file, { recursive: true, force: true });
      this.sizes.delete(filePath);
      bytes -= size;
    }
  }
}
