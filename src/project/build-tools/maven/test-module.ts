import { dirname, join } from 'node:path';
import { scanner } from '../../build/file-set';
import { jarsIn } from '../../build/tool/classpath';
import { testsIdOf } from '../../build/tool/test-outputs';
import type { BuildStep } from '../../build/tool/tool-build';
import { GENERATORS, nameOf, roleOf, running, unknownTestGoals } from './plugins';
import type { Element, MavenModule, PluginExecution } from './report';

/** For each goal that builds tests, the goal that does the same for the main classes. */
const MAIN_GOALS: Partial<Record<string, string>> = {
  testCompile: 'compile',
  testResources: 'resources',
  'add-test-source': 'add-source',
  'add-test-resource': 'add-resource',
};

/** The compilers take these only for the main classes. */
const FOR_MAIN_ONLY = ['includes', 'excludes', 'sourceDir', 'skipMain'];

/** A module's tests in the form of a module, so that the same code says how both are compiled. */
export function asTestModule(module: MavenModule): MavenModule {
  const executions = module.executions.flatMap((execution): PluginExecution[] => {
    const goal = MAIN_GOALS[execution.goal];
    if (goal === undefined || execution.phase === 'none') return [];
    return [{ ...execution, goal, phase: null, configuration: forTests(execution.configuration) }];
  });
  const levels = ['Source', 'Target', 'Release'].flatMap((name): [string, string][] => {
    const level = module.properties[`maven.compiler.test${name}`];
    return level === undefined ? [] : [[`maven.compiler.${name.toLowerCase()}`, level]];
  });
  const compile = jarsIn(module.tests?.classpath ?? []);
  return {
    ...module,
    id: testsIdOf(module.id),
    outputDirectory: module.testOutputDirectory,
    sourceRoots: module.testSourceRoots,
    resources: module.testResources,
    properties: { ...module.properties, 'maven.main.skip': '', ...Object.fromEntries(levels) },
    executions,
    dependencies: { ...module.dependencies, compile, libraries: [] },
  };
}

/** The plugins that make something for the tests alone. */
export function testStepsOf(module: MavenModule): BuildStep[] {
  // The goals of Avro and of other generators read src/test too.
  const schemas = {
    directory: join(dirname(module.pom), 'src/test'),
    includes: [],
    excludes: ['java/**', 'scala*/**', 'resources/**'],
  };
  const generators = running(module).filter((execution) => roleOf(module, execution) === 'generator');
  const hasSchemas = generators.length > 0 && scanner(schemas, [])().some(({ name }) => isSchema(name));
  return [...unknownTestGoals(module), ...(hasSchemas ? generators : [])].map((execution) => ({
    name: nameOf(execution),
    isGenerator: false,
    mayRunFirst: true,
    inputs: [],
    hasOtherInputs: !GENERATORS.test(nameOf(execution)),
  }));
}

function isSchema(name: string): boolean {
  return /\.(?:avsc|avdl|avpr|proto|thrift)$/.test(name);
}

/** A parameter such as testSource takes the place of source. */
function forTests(configuration: Element): Element {
  const own = configuration.children.flatMap((child) => {
    const [, first, rest = ''] = /^test([A-Z])(.*)/.exec(child.name) ?? [];
    return first === undefined ? [] : { ...child, name: first.toLowerCase() + rest };
  });
  const shared = configuration.children.filter(({ name }) => !FOR_MAIN_ONLY.includes(name));
  return { ...configuration, children: [...own, ...shared] };
}
