import { delimiter } from 'node:path';
import type { TestFramework, TestTask } from '../../project/tests/test-task';
import type { ChosenClass } from './choose-classes';
import type { BuiltTests } from './test-builder';

/** What dev.sparkloop.runner.tests.TestRequest reads: the tests that a build tool would run in one JVM. */
export interface TestRequest {
  /** The project's folders of classes and resources, in class path order. */
  folders: string[];
  projectClasses: string[];
  /** The whole class path, flat, as the build tool's JVM has it. */
  classPath: string;
  systemProperties: Record<string, string>;
  frameworks: TestFramework[];
  classes: ChosenClass[];
  listsOnly: boolean;
  /** The classes of `classFolders` are copied with probes into `folder`, which comes before them. */
  coverage?: { folder: string; classFolders: string[] };
}

export function testRequest(
  built: BuiltTests,
  { systemProperties, frameworks, moreClasspath }: TestTask,
  classes: ChosenClass[],
  { isWarm = false, withCoverage = false } = {},
): TestRequest {
  const { outputs, jars } = built.tests;
  const coverage = withCoverage
    ? {
        folder: built.folders.forCoverage(),
        classFolders: outputs.filter(({ isTest }) => !isTest).map(({ id }) => built.folders.of(id).classes),
      }
    : undefined;
  // Resources come first, so that getResource("/") names the folder that has them.
  const ours = outputs.map(({ id }) => built.folders.of(id)).flatMap((own) => [own.resources, own.classes]);
  const [first = '', ...others] = (isWarm ? undefined : built.toolFolders) ?? ours;
  const folders = [first, ...(coverage ? [coverage.folder] : []), ...others];
  return {
    folders,
    projectClasses: built.classes.names,
    classPath: [...folders, ...jars.map(({ file }) => file), ...moreClasspath].join(delimiter),
    systemProperties,
    frameworks,
    classes,
    listsOnly: false,
    coverage,
  };
}
