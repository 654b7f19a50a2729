import { isAbsolute } from 'node:path';
import { isInside } from '../../common/is-inside';
import { matcher } from '../build/file-set';
import { fullNameOf, simpleNameOf } from '../discovery/class-names';

/** One FILTER of `sparkloop test`. */
export interface TestFilter {
  text: string;
  /** Whether it names its classes one by one, and not by a pattern or a folder. */
  isExact: boolean;
  /** A glob for the names of tests. Absent for all tests of a class. */
  test?: string;
  /** `file` is the class's source, if that is known. */
  takes(className: string, file: string | undefined): boolean;
}

/** A filter is a class, a glob for classes, or an absolute path or glob of sources. After a "#" comes a test. */
export function parseFilter(text: string): TestFilter {
  const [, subject = text, test] =
    (isAbsolute(text) ? /^(.*?\.(?:java|scala))#(.+)$/s : /^(.*?)#(.+)$/s).exec(text) ?? [];
  const isExact = !/[*?]/.test(subject);
  if (isAbsolute(subject)) {
    const matches = matcher([subject]);
    const takes = (_: string, file: string | undefined): boolean =>
      file !== undefined &&
      (isInside(subject, file) || matches(file.replaceAll('\\', '/').replace(/^\/+/, '')));
    return { text, test, takes, isExact: isExact && /\.(?:java|scala)$/.test(subject) };
  }
  const pattern = globOf((subject || '*').normalize(), { anyLetter: true });
  const takes = (className: string): boolean => {
    const name = className.replace(/\$$/, '').normalize();
    return [name, name.replace(/.*\./, ''), fullNameOf(name), simpleNameOf(name)].some((spelling) =>
      pattern.test(spelling),
    );
  };
  return { text, test, takes, isExact: isExact && subject !== '' };
}

/** The name of a method stands for all its cases, such as parses(int)[2]. */
export function matchesTest(glob: string, name: string): boolean {
  const pattern = globOf(glob);
  return [name, methodOf(name)].some((spelling) => pattern.test(spelling));
}

export function methodOf(name: string): string {
  return /^([\p{L}\p{N}_$]+)[([]/u.exec(name)?.[1] ?? name;
}

function globOf(glob: string, { anyLetter = false } = {}): RegExp {
  const source = glob.replace(/[\\^$.|+()[\]{}?]/g, (mark) =>
    mark === '?' && anyLetter ? '.' : `\\${mark}`,
  );
  return new RegExp(`^${source.replace(/\*+/g, '.*')}$`, 's');
}
