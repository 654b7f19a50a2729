import type { ModuleTests, TestOutput } from '../../project';
import { TESTS_SUFFIX } from '../compile-spec';
import { artifactsOf, siblingsOf } from './classpath';
import type { ToolBuild } from './tool-build';

/** Marks a sibling on a class path as that module's tests. */
export const TESTS_CLASSIFIER = 'tests';

/** The id under which a module's tests are compiled. */
export function testsIdOf(module: string): string {
  return module + TESTS_SUFFIX;
}

/** The module that an output belongs to, and whether the output is its tests. */
export function ownerOf(output: string): { id: string; isTest: boolean } {
  const isTest = output.endsWith(TESTS_SUFFIX);
  return { id: isTest ? output.slice(0, -TESTS_SUFFIX.length) : output, isTest };
}

/** The ids of the project's own outputs on a module's test class path, in that order. */
export function testOutputsOf(build: ToolBuild, id: string, visited: string[] = []): string[] {
  const siblings = siblingsOf(build.testsOf(id)?.classpath ?? []).flatMap(({ module, classifier }) =>
    classifier === TESTS_CLASSIFIER && !visited.includes(module)
      ? testOutputsOf(build, module, [...visited, id])
      : build.withUpstream(module).reverse(),
  );
  return [...new Set([testsIdOf(id), id, ...siblings, ...build.withUpstream(id).reverse()])];
}

export function testsIn(build: ToolBuild): ModuleTests[] {
  const { modules } = build.model;
  const describe = (output: string): TestOutput => {
    const { id, isTest } = ownerOf(output);
    const sets = modules.find((module) => module.id === id)?.sourceSets;
    return { id: output, isTest, sourceRoots: [], resourceRoots: [], ...(isTest ? sets?.test : sets?.main) };
  };
  return modules.flatMap((module) => {
    const tests = build.testsOf(module.id);
    if (!tests) return [];
    const { classpath, failure, ...rest } = tests;
    const outputs = testOutputsOf(build, module.id).map(describe);
    return { ...rest, module, outputs, jars: artifactsOf(classpath), failure: module.failure ?? failure };
  });
}
