import { basename, dirname, sep } from 'node:path';
import { scanner } from '../../project/build/file-set';
import type { TestOutput } from '../../project/project';
import type { Frame } from './test-events';

interface Source {
  path: string;
  isTest: boolean;
}

/** Finds the source of one of the project's classes, by the file name that its class file holds. */
export class ProjectSources {
  private byName: Map<string, Source[]> | undefined;

  constructor(
    private readonly outputs: TestOutput[],
    private readonly isProjectClass: (className: string) => boolean,
  ) {}

  fileOf({ className, fileName }: Frame): Source | undefined {
    return this.isProjectClass(className)
      ? this.find(className.replace(/\.?[^.]*$/, ''), fileName)
      : undefined;
  }

  placesOf(frames: Frame[], part: 'main' | 'test'): { file: string; line: number }[] {
    return frames.flatMap((frame) => {
      const source = frame.line > 0 ? this.fileOf(frame) : undefined;
      return source?.isTest === (part === 'test') ? { file: source.path, line: frame.line } : [];
    });
  }

  /** Scala lets a file lie outside the folder of its package, so that folder only decides among namesakes. */
  find(packageName: string, fileName: string): Source | undefined {
    this.byName ??= this.list();
    const namesakes = this.byName.get(fileName) ?? [];
    const folders = [packageName.replaceAll('.', sep), packageName, packageName.replace(/.*\./, '')];
    for (const folder of folders) {
      const found = namesakes.find(({ path }) => dirname(path).endsWith(sep + folder));
      if (found) return found;
    }
    return namesakes[0];
  }

  private list(): Map<string, Source[]> {
    const byName = new Map<string, Source[]>();
    for (const { sourceRoots, isTest } of this.outputs) {
      for (const directory of sourceRoots) {
        for (const { path } of scanner(
          { directory, includes: ['**/*.java', '**/*.scala'], excludes: [] },
          [],
        )())
          byName.set(basename(path), [...(byName.get(basename(path)) ?? []), { path, isTest }]);
      }
    }
    return byName;
  }
}
