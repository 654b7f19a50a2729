import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { digest } from '../../common/digest';
import { type FoundFile, scanner } from './file-set';
import { NeedsBuildTool, type CompileSpec, type ResourceSet } from './compile-spec';
import { fileDigests, FileFacts, surelyUnchanged } from './stamps';

/** Sources by their paths, and resources by their names in the jar. */
export type Listing = Record<'sources' | 'resources', Map<string, FoundFile>>;

/** For each key that may have changed, the file to read, or null if it is gone. */
export type Changes = Record<keyof Listing, Record<string, string | null>>;

/** The warm compiler holds resources in memory, and writes them into each new jar. */
const RESOURCE_LIMIT_MB = 256;

export function emptyListing(): Listing {
  return { sources: new Map(), resources: new Map() };
}

/** A spec's scanners, made once since they compile patterns and remember which files have placeholders. */
interface Scans {
  sources: (() => FoundFile[])[];
  resources: (ResourceSet & { scan: () => FoundFile[]; isFiltered: (file: FoundFile) => boolean })[];
}

const scansBySpec = new WeakMap<CompileSpec, Scans>();

function scansOf(spec: CompileSpec): Scans {
  const scans = scansBySpec.get(spec) ?? {
    sources: spec.sources.map((set) => scanner(set, spec.outputFolders)),
    resources: spec.resources.map((set) => ({
      ...set,
      scan: scanner(set, spec.outputFolders),
      isFiltered: filterTest(set),
    })),
  };
  scansBySpec.set(spec, scans);
  return scans;
}

/** Filtering also changes a file that is not UTF-8, since it reads the file as text. */
function filterTest({ placeholders }: ResourceSet): (file: FoundFile) => boolean {
  if (placeholders === undefined) return () => false;
  const expression = new RegExp(placeholders);
  const facts = new FileFacts((file, { size }) => {
    if (size > RESOURCE_LIMIT_MB * 2 ** 20) return true;
    const bytes = readFileSync(file);
    return !isUtf8(bytes) || expression.test(bytes.toString('latin1'));
  });
  return ({ path }) => facts.of(path) === true;
}

/** A module's files as they are now, without the resources that the build tool filters. */
export function listFiles(spec: CompileSpec): Listing {
  const scans = scansOf(spec);
  const { sources, resources } = emptyListing();
  for (const file of scans.sources.flatMap((scan) => scan())) {
    if (file.name === 'module-info.java') throw new NeedsBuildTool(spec.module, 'it has a module-info.java');
    sources.set(file.path, file);
  }
  let bytes = 0;
  for (const { scan, target, overwrites, isFiltered } of scans.resources) {
    for (const file of scan()) {
      bytes += file.stamp.size;
      if (bytes > RESOURCE_LIMIT_MB * 2 ** 20) {
        throw new NeedsBuildTool(spec.module, `its resources are larger than ${RESOURCE_LIMIT_MB} MB`);
      }
      if (isFiltered(file)) continue;
      if (overwrites || !resources.has(target + file.name)) resources.set(target + file.name, file);
    }
  }
  return { sources, resources };
}

/** The resources that the build tool's filtering would change. */
export function filteredFilesOf(spec: CompileSpec): string[] {
  return scansOf(spec)
    .resources.filter(({ placeholders }) => placeholders !== undefined)
    .flatMap(({ scan, isFiltered }) => scan().filter(isFiltered))
    .map(({ path }) => path);
}

export function sourceAndResourceFiles(spec: CompileSpec): string[] {
  const { sources, resources } = scansOf(spec);
  return [...sources, ...resources.map(({ scan }) => scan)].flatMap((scan) => scan()).map(({ path }) => path);
}

/** Gives a function whose result changes whenever the module must start afresh. */
export function settingsDigester({ settings, processorConfigs, outputFolders }: CompileSpec): () => string {
  const fixed = digest(JSON.stringify(settings));
  const scans = processorConfigs.map((set) => scanner(set, outputFolders));
  const digests = fileDigests();
  return () =>
    [fixed, ...scans.flatMap((scan) => scan()).flatMap(({ path }) => [path, digests.of(path)])].join();
}

/** Makes `changesBetween` name this source, whatever its file is like then. */
export function markAsChanged({ sources }: Listing, path: string): void {
  const file = sources.get(path);
  if (file) sources.set(path, { ...file, stamp: { ...file.stamp, settled: false } });
}

/** Undefined when surely nothing has changed. */
export function changesBetween(before: Listing, now: Listing): Changes | undefined {
  const sources = differences(before.sources, now.sources);
  const resources = differences(before.resources, now.resources);
  if (sources.length + resources.length === 0) return undefined;
  return { sources: Object.fromEntries(sources), resources: Object.fromEntries(resources) };
}

function differences(before: Map<string, FoundFile>, now: Map<string, FoundFile>): [string, string | null][] {
  const changes: [string, string | null][] = [];
  for (const [key, file] of now) {
    const known = before.get(key);
    if (known?.path !== file.path || !surelyUnchanged(known.stamp, file.stamp))
      changes.push([key, file.path]);
  }
  for (const key of before.keys()) if (!now.has(key)) changes.push([key, null]);
  return changes;
}
