import { existsSync } from 'node:fs';
import { basename, isAbsolute, join } from 'node:path';
import { glob } from 'tinyglobby';
import type { Location } from '../../common/errors';
import { peekText } from '../../common/text';
import type { Frame } from './stack-trace';
import { isBuildInput } from '../../project/inputs';
import { isInside } from '../../common/is-inside';

const SOURCE_LIMIT = 4 * 2 ** 20;

/** Finds the lines of a project that a job's frames and messages point to. */
export class SourceLines {
  private readonly filesOfClasses = new Map<string, string | undefined>();

  private constructor(
    private readonly root: string,
    private readonly sources: string[],
  ) {}

  static async of(root: string, { withTests = false } = {}): Promise<SourceLines> {
    const ignore = ['node_modules', 'site-packages'].map((folder) => `**/${folder}/**`);
    const files = await glob('**/*.{java,scala}', { cwd: root, ignore });
    const sources = files.map((file) => join(root, file)).filter((file) => isBuildInput(root, file));
    const isTest = (file: string): boolean => /[\\/]src[\\/]test[\\/]/.test(file);
    return new SourceLines(root, [
      ...sources.filter((file) => !isTest(file)),
      ...(withTests ? sources.filter(isTest) : []),
    ]);
  }

  firstIn(frames: Frame[]): Location | undefined {
    for (const frame of frames) {
      const file = this.fileOf(frame);
      if (file !== undefined) return { file, line: frame.line };
    }
    return undefined;
  }

  /** The line whose string literal names this path, if exactly one does. */
  naming(path: string): Location | undefined {
    const namesPath = (text: string): boolean =>
      [...text.matchAll(/"(?:file:\/*|\.?\/)?([^"]+?)\/?"/g)].some(([, literal = '']) =>
        path.endsWith(`/${literal}`),
      );
    const found = this.sources.flatMap((file) =>
      (peekText(file, SOURCE_LIMIT) ?? '')
        .split(/\r\n?|\n/)
        .flatMap((text, index) => (namesPath(text) ? [{ file, line: index + 1 }] : [])),
    );
    return found.length === 1 ? found[0] : undefined;
  }

  private fileOf({ className, fileName }: Frame): string | undefined {
    if (className === undefined) return isOwnScript(this.root, fileName) ? fileName : undefined;
    const key = `${className} ${fileName}`;
    if (!this.filesOfClasses.has(key)) {
      const isIt = (source: string): boolean =>
        basename(source) === fileName && declaresPackageOf(source, className);
      this.filesOfClasses.set(key, this.sources.find(isIt));
    }
    return this.filesOfClasses.get(key);
  }
}

/** Whether the user wrote this script. One under site-packages is a library's, even inside the project. */
function isOwnScript(root: string, file: string): boolean {
  return isAbsolute(file) && isInside(root, file) && !/\bsite-packages\b/.test(file) && existsSync(file);
}

/**
 * Whether a source file declares the class's package. By its name alone, Spark's Utils.scala would be taken for
 * the project's.
 */
export function declaresPackageOf(source: string, className: string): boolean {
  const text = peekText(source, SOURCE_LIMIT) ?? '';
  const clauses = [...text.matchAll(/^\s*package\s+(?!object\b)([\p{L}\p{N}_.$]+)/gmu)].map(
    ([, name]) => name,
  );
  const packageName = className.slice(0, Math.max(0, className.lastIndexOf('.')));
  return clauses.length === 0 ? packageName === '' : `${packageName}.`.startsWith(`${clauses.join('.')}.`);
}
