import type { ModuleTests } from '../../project/project';
import { matchesTest, type TestFilter } from '../../project/tests/test-filter';
import { classesOf, type TestTask } from '../../project/tests/test-task';
import type { FailedTest } from './failed-tests';
import type { ProjectClasses } from './project-classes';
import { outermostOf, WHOLE_SUITE } from './test-result';

/** A class that may be a suite. The JVM's frameworks decide whether it is one. */
export interface ChosenClass {
  name: string;
  /** Globs for the names of its tests. None means all. */
  tests: string[];
}

export interface Choice {
  /** None means all tests. */
  filters: TestFilter[];
  /** If set, only these are wanted. */
  failed: FailedTest[] | undefined;
  sourceOf: (className: string) => string | undefined;
}

/** Anonymous and local classes, and those that scalac makes for closures. */
const NEVER_SUITE = /\$(?:\d|\$|anon)/;

/** The classes that one of the build's tasks is to be given. */
export function chooseClasses(
  task: TestTask,
  { jars }: ModuleTests,
  classes: ProjectClasses,
  { filters, failed, sourceOf }: Choice,
): ChosenClass[] {
  const isIncluded = classesOf(task);
  const hasOtherEngine = jars.some(({ id }) => /scalatest.*junit-?(?:5|runner)/.test(id));
  return classes.testNames.flatMap((name) => {
    if (NEVER_SUITE.test(name)) return [];
    const outermost = outermostOf(name);
    const isNested = name.replace(/\$$/, '') !== outermost;
    // A pattern or a file stands for top-level classes, which bring their nested tests along.
    const taking = filters.filter(
      (filter) =>
        filter.takes(name, isNested ? undefined : sourceOf(outermost)) ||
        (isNested && isIncluded(name) && filter.takes(outermost, sourceOf(outermost))),
    );
    const isNamed = taking.some(({ isExact }) => isExact);
    const hasFailed = failed?.some(({ suite }) => outermostOf(suite) === outermost) === true;
    const isAllowed =
      isIncluded(name) ||
      (isNamed && isNested && isIncluded(outermost)) ||
      ((isNamed || (hasFailed && !isNested)) && task.namesOverridePatterns === true);
    if (!isAllowed || (filters.length > 0 && taking.length === 0) || (failed && !hasFailed)) return [];
    if (!mayBeSuiteOf(task, classes, name, hasOtherEngine)) return [];
    const named = taking.some(({ test }) => test === undefined)
      ? []
      : taking.flatMap(({ test }) => test ?? []);
    if (!failed) return { name, tests: named };
    const again = failed
      .filter(({ suite }) => outermostOf(suite) === outermost)
      .map((test) => test.name)
      .filter((test) => named.length === 0 || named.some((glob) => matchesTest(glob, test)));
    if (again.length === 0) return [];
    return { name, tests: again.includes(WHOLE_SUITE) ? named : again };
  });
}

/**
 * A build may have JUnit and ScalaTest each look at the same classes. This spares the one that would find no suite
 * the start of a JVM.
 */
function mayBeSuiteOf(
  { frameworks }: TestTask,
  classes: ProjectClasses,
  name: string,
  hasOtherEngine: boolean,
): boolean {
  const { foreignParents, names } = classes.ancestryOf(name);
  const isScalaTest = foreignParents.some((parent) => parent.startsWith('org.scalatest.'));
  const mentions = (start: string): boolean => names.some((mentioned) => mentioned.startsWith(start));
  const hasLibraryParent = foreignParents.some((parent) => !/^(?:java|scala)\./.test(parent));
  return frameworks.some(({ launcher }) => {
    if (launcher === 'scalatest') return hasLibraryParent || mentions('org.scalatest.WrapWith');
    if (launcher === 'sbt' || hasOtherEngine) return true;
    // A Scala object, such as a suite's companion, is no JUnit test.
    if (name.endsWith('$')) return false;
    return !isScalaTest || mentions('org.junit.');
  });
}
