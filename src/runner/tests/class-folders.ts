import { mkdirSync, mkdtempSync, readFileSync, rmdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { digest } from '../../common/digest';
import { isManifest, visitEntries } from '../../common/jar';
import { scanner } from '../../project/build/file-set';
import { statOf } from '../../project/build/stamps';

/** The warm compiler leaves a module with larger resources to the build tool. */
const ENTRY_LIMIT = 2 ** 30;
const ALL = { includes: [], excludes: [] };

export interface OutputFolders {
  classes: string;
  resources: string;
}

/** For each file of an output, a text that changes with its content. */
export type Versions = ReadonlyMap<string, string>;

interface Copy {
  sources: string;
  versions: Versions;
  /** The size and time of each file as it was written, by its path. */
  stamps: Map<string, string>;
}

/**
 * Keeps the project's classes and resources in folders, as a build tool does, because tests often turn a resource's
 * URL into a path. The two are apart so that a warm JVM can have the resources on its own class path.
 */
export class ClassFolders {
  private readonly copies = new Map<string, Copy>();
  private base: string | undefined;

  constructor(private readonly cache: string) {}

  /** The folders exist from this call on. */
  of(output: string): OutputFolders {
    const folder = join(this.root(), digest(output).slice(0, 10));
    const folders = { classes: join(folder, 'classes'), resources: join(folder, 'resources') };
    for (const path of Object.values(folders)) mkdirSync(path, { recursive: true });
    return folders;
  }

  /** An empty folder, for the classes that get coverage probes. */
  forCoverage(): string {
    const folder = join(this.root(), 'coverage');
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    return folder;
  }

  pathOf(output: string, name: string): string {
    return join(
      this.root(),
      digest(output).slice(0, 10),
      name.endsWith('.class') ? 'classes' : 'resources',
      name,
    );
  }

  /** Makes an output's folders hold just what these jars or folders do. That undoes what a test wrote there. */
  async update(output: string, sources: string[]): Promise<Versions> {
    const { classes, resources } = this.of(output);
    const folders = [classes, resources];
    const present = new Map(
      folders
        .flatMap((directory) => scanner({ directory, ...ALL }, [])())
        .map(({ path, stamp }) => [path, `${stamp.size} ${stamp.modified}`]),
    );
    const last = this.copies.get(output);
    const isIntact = (path: string): boolean =>
      present.has(path) && present.get(path) === last?.stamps.get(path);
    // The name of one of the warm compiler's jars changes with its content.
    const isSame = last?.sources === sources.join() && sources.every((path) => statOf(path)?.isFile());
    if (isSame && present.size === last.stamps.size && [...present.keys()].every(isIntact))
      return last.versions;

    this.copies.delete(output);
    const wanted = new Map<string, { version: string; bytes: Buffer | undefined }>();
    for (const source of sources) {
      await visitFiles(source, async (name, read, version) => {
        if (wanted.has(name)) return;
        const isCurrent = last?.versions.get(name) === version && isIntact(this.pathOf(output, name));
        wanted.set(name, { version, bytes: isCurrent ? undefined : await read() });
      });
    }
    const paths = new Set([...wanted.keys()].map((name) => this.pathOf(output, name)));
    for (const path of present.keys()) if (!paths.has(path)) removeWithEmptyParents(path, folders);
    const stamps = new Map<string, string>();
    for (const [name, { bytes }] of wanted) {
      const path = this.pathOf(output, name);
      stamps.set(path, bytes ? write(path, bytes) : (present.get(path) ?? ''));
    }
    const versions = new Map([...wanted].map(([name, { version }]) => [name, version]));
    this.copies.set(output, { sources: sources.join(), versions, stamps });
    return versions;
  }

  close(): void {
    if (this.base !== undefined) rmSync(this.base, { recursive: true, force: true, maxRetries: 3 });
  }

  /** URL.getPath leaves a space as %20, so a test that works in the project's folder would fail in such a cache. */
  private root(): string {
    const isPlain = (path: string): boolean => /^[\w./\\:~-]*$/.test(path);
    this.base ??=
      isPlain(this.cache) || !isPlain(tmpdir())
        ? join(this.cache, 'tests')
        : mkdtempSync(join(tmpdir(), 'sparkloop-tests-'));
    return this.base;
  }
}

async function visitFiles(
  source: string,
  visit: (name: string, read: () => Promise<Buffer>, version: string) => Promise<void>,
): Promise<void> {
  if (statOf(source)?.isFile()) {
    // A tool's folder of classes has no manifest.
    return visitEntries(source, (name, read, version) =>
      isManifest(name) ? undefined : visit(name, () => read(ENTRY_LIMIT), version),
    );
  }
  for (const { name, path, stamp } of scanner({ directory: source, ...ALL }, [])()) {
    const version = stamp.settled
      ? `${stamp.size} ${stamp.changed} ${stamp.modified}`
      : digest(readFileSync(path));
    await visit(name, () => Promise.resolve(readFileSync(path)), version);
  }
}

function write(path: string, bytes: Buffer): string {
  rmSync(path, { recursive: true, force: true });
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, bytes);
  const { size, mtimeMs } = statSync(path);
  return `${size} ${mtimeMs}`;
}

/** A class loader would find a folder that is left empty. */
function removeWithEmptyParents(path: string, roots: string[]): void {
  rmSync(path, { force: true });
  try {
    for (let folder = dirname(path); !roots.includes(folder); folder = dirname(folder)) rmdirSync(folder);
  } catch {
    // This folder has other files.
  }
}
