import { join } from 'node:path';
import * as v from 'valibot';
import { readCache, writeCache } from '../../common/cache-file';
import { isInside } from '../../common/is-inside';
import { type Storage, storageFor } from '../../common/paths';
import type { BuildTool } from '../build-tools/build-tool';
import { fileDigests } from '../build/stamps';
import type { Module, ProjectModel } from '../project';
import { FileCache } from './file-cache';
import type { Main } from './mains';

const Remembered = v.object({
  /** The project's build files, each with its digest, or null if it was not there. */
  buildFiles: v.array(v.tuple([v.string(), v.nullable(v.string())])),
  modules: v.array(v.object({ sourceRoots: v.array(v.string()), ignoresScala: v.boolean() })),
  testRoots: v.optional(v.array(v.string()), () => []),
});

/** Keeps which folders a build compiles, so that jobs can be listed by that without starting the build tool. */
export function rememberSourceFolders(
  root: string,
  storage: Storage,
  { modules }: ProjectModel,
  inputs: [string, string | null][],
): void {
  writeCache(fileIn(storage), {
    buildFiles: inputs.filter(([file]) => isInside(root, file) && !file.endsWith('.jar')),
    modules: modules.map(({ sourceSets, ignoresScala = false }: Module) => ({
      sourceRoots: sourceSets.main.sourceRoots,
      ignoresScala,
    })),
    testRoots: modules.flatMap(({ sourceSets }) => sourceSets.test?.sourceRoots ?? []),
  } satisfies v.InferOutput<typeof Remembered>);
}

/** Tells the sources that a project's build compiles from those that it leaves out. */
export class SourceFolders {
  private readonly remembered = new FileCache((file) => readCache(file, Remembered));
  private readonly digests = fileDigests();

  constructor(private readonly root: string) {}

  /** The folders of test sources in the tool's last answer, which may be out of date. */
  testRoots(): string[] {
    return this.remembered.get(fileIn(storageFor(this.root)))?.testRoots ?? [];
  }

  /** The tool's last answer decides while the build files are unchanged. Without one, their text does. */
  compiledTest(tool: BuildTool | undefined): (main: Main) => boolean {
    const known = this.remembered.get(fileIn(storageFor(this.root)));
    if (known?.buildFiles.every(([file, digest]) => (this.digests.of(file) ?? null) === digest)) {
      return ({ location: { file } }) =>
        known.modules.some(
          ({ sourceRoots, ignoresScala }) =>
            !(ignoresScala && isScala(file)) && sourceRoots.some((folder) => isInside(folder, file)),
        );
    }
    const answers = new Map<string, boolean>();
    return ({ module, location }) => {
      if (!isScala(location.file)) return true;
      const answer = answers.get(module) ?? tool?.mayCompileScala?.(module) ?? true;
      answers.set(module, answer);
      return answer;
    };
  }
}

function isScala(file: string): boolean {
  return file.endsWith('.scala');
}

function fileIn({ cache }: Storage): string {
  return join(cache, 'source-folders.json');
}
