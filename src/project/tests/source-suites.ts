import type { Location } from '../../common/errors';
import { peekText, positionsIn } from '../../common/text';
import { scanner } from '../build/file-set';
import { FileCache } from '../discovery/file-cache';
import { parseJava } from '../discovery/java';
import { parseScala } from '../discovery/scala';
import type { Declaration } from '../discovery/syntax';
import type { Token } from '../discovery/tokens';
import { annotatedTests, scalaTests } from './test-names';

const SOURCE_LIMIT = 4 * 2 ** 20;

/** The parents that make a class a suite: those of the frameworks, and those that libraries build on them. */
const SUITE_PARENT = /^(?:org\.scalatest|munit|org\.specs2)\.|(?:Suite|Spec|Specification|Test|TestCase)$/;

export interface SourceTest {
  name: string;
  location: Location;
}

export interface SourceSuite {
  /** The binary name of its class. */
  name: string;
  location: Location;
  tests: SourceTest[];
}

interface TestType extends Declaration {
  location: Location;
  tests: SourceTest[];
}

/** Finds tests in sources as they are saved now, with no build and no JVM. Only what has changed is read again. */
export class SourceSuites {
  private readonly files = new FileCache(read);

  /** The classes and objects in these folders, be they suites or not. */
  classesIn(roots: string[]): { name: string; file: string }[] {
    return this.typesIn(roots).map(({ binaryName, location }) => ({ name: binaryName, file: location.file }));
  }

  suitesIn(roots: string[]): SourceSuite[] {
    const types = this.typesIn(roots);
    const parents = new Map(
      types.filter(({ kind }) => kind !== 'object').map((type) => [type.fullName, type]),
    );
    return types.flatMap((type) => {
      const isScala = type.location.file.endsWith('.scala');
      if (type.kind === 'interface' || type.isAbstract || (isScala && type.nested)) return [];
      // The set grows as it is walked.
      const ancestry = new Set([type]);
      let hasSuiteParent = false;
      for (const ancestor of ancestry) {
        for (const meanings of ancestor.parents) {
          const parent = meanings.map((name) => parents.get(name)).find(Boolean);
          if (parent) ancestry.add(parent);
          else hasSuiteParent ||= type.kind === 'class' && meanings.some((name) => SUITE_PARENT.test(name));
        }
      }
      const inherited = [...ancestry].reverse().flatMap(({ tests }) => tests);
      const tests = [...new Map(inherited.map((test) => [test.name, test])).values()];
      return tests.length > 0 || hasSuiteParent
        ? { name: type.binaryName, location: type.location, tests }
        : [];
    });
  }

  private typesIn(roots: string[]): TestType[] {
    const sets = roots.map((directory) => ({
      directory,
      includes: ['**/*.java', '**/*.scala'],
      excludes: ['resources/**'],
    }));
    const paths = new Set(sets.flatMap((set) => scanner(set, [])()).map(({ path }) => path));
    return [...paths].sort().flatMap((path) => this.files.get(path));
  }
}

function read(file: string): TestType[] {
  const text = peekText(file, SOURCE_LIMIT) ?? '';
  const positionAt = positionsIn(text);
  const isScala = file.endsWith('.scala');
  const types: TestType[] = [];
  const onBody = (type: Declaration, body: Token[]): void => {
    const declared = isScala ? scalaTests(body, text, text.includes('org.specs2')) : [];
    const tests = [...annotatedTests(body), ...declared].map(({ name, offset }) => ({
      name,
      location: { file, ...positionAt(offset) },
    }));
    types.push({ ...type, location: { file, ...positionAt(type.offset) }, tests });
  };
  if (isScala) parseScala(text, file, onBody);
  else parseJava(text, onBody);
  return types;
}
