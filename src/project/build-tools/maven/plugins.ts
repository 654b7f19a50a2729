import { dirname, resolve } from 'node:path';
import { isInside } from '../../../common/is-inside';
import { Configuration } from './configuration';
import type { MavenModule, PluginExecution } from './report';

export const JAVAC = /^maven-compiler-plugin:compile$/;
export const SCALAC = /^(scala-maven|maven-scala)-plugin:compile$/;
export const RESOURCES = /^maven-resources-plugin:resources$/;
export const BUNDLING = /^maven-(shade-plugin:shade|assembly-plugin:(single|assembly|attached))$/;
export const READS_GIT = /^(git-commit-id|buildnumber)-/;

const PHASES_BEFORE_COMPILE = [
  ...['validate', 'initialize', 'generate-sources', 'process-sources'],
  ...['generate-resources', 'process-resources'],
];

/** The phases in which the main classes are made, and in which a plugin can still change them. */
const PHASES_BEFORE_PACKAGE = [...PHASES_BEFORE_COMPILE, 'compile', 'process-classes', 'prepare-package'];

const TEST_PHASES = [
  ...['generate-test-sources', 'process-test-sources', 'generate-test-resources', 'process-test-resources'],
  ...['test-compile', 'process-test-classes'],
];

function goals(...patterns: string[]): RegExp {
  return new RegExp(`^(?:${patterns.join('|')})$`);
}

/** Goals that cannot change what a job does. Sparkloop never runs them, so no formatter edits a source. */
const HARMLESS = goals(
  // Documentation, signing and publishing.
  '(scala-maven|maven-scala)-plugin:(doc|doc-jar)',
  'maven-(source|javadoc|site|gpg|jarsigner|eclipse|scaladoc)-plugin:.*',
  '(docker|dockerfile|jib|nexus-staging|central-publishing|cyclonedx|asciidoctor|versions)-maven-plugin:.*',
  // Tests and coverage.
  'maven-(surefire|failsafe)-plugin:.*',
  '(scalatest|scoverage|cobertura|coveralls)-maven-plugin:.*',
  'jacoco-maven-plugin:(prepare-agent|report|check|merge).*',
  // Formatters and linters.
  '(spotless|fmt|formatter|googleformatter|impsort|sortpom|prettier|scalariform|scalafix)-maven-plugin.*',
  '(mvn-scalafmt|spring-javaformat-maven-plugin|git-code-format-maven-plugin).*',
  'license-maven-plugin:(format|check.*|update-file-header)',
  'maven-(enforcer|checkstyle|pmd)-plugin:.*',
  '(scalastyle|spotbugs|findbugs|animal-sniffer|modernizer|dependency-check|duplicate-finder)-maven-plugin:.*',
  '(apache-rat-plugin|forbiddenapis|dependency-check-maven):.*',
  'maven-dependency-plugin:(analyze.*|tree|list)',
  '.*:check',
);

const TEST_COMPILERS = goals('.*:testCompile', 'maven-resources-plugin:testResources');

/** Goals that the warm compiler does in Maven's place, or that leave the classes as they are. */
const MATCHED = goals(
  'maven-compiler-plugin:(compile|testCompile)',
  '(scala-maven|maven-scala)-plugin:(compile|testCompile|add-source)',
  'maven-(resources|dependency|jar|shade|assembly|install|deploy|clean|toolchains|remote-resources)-plugin:.*',
  '(build-helper|flatten)-maven-plugin:.*',
  'spring-boot-maven-plugin:repackage',
);

/** Of those, the ones that generators and filtering may rely on, for folders and properties. */
const PREPARING = goals(
  'maven-resources-plugin:resources',
  '(scala-maven|maven-scala)-plugin:add-source',
  'build-helper-maven-plugin:.*',
  'maven-(dependency|toolchains)-plugin:.*',
);

/** Goals that make sources, resources or properties from the module's src folder and the paths given to them. */
export const GENERATORS = goals(
  '(avro|avrohugger|protobuf|protoc-jar|antlr4|antlr3|javacc|templating|jsonschema2pojo)-maven-plugin:.*',
  '(jaxb2?|thrift|scalaxb|openapi-generator|swagger-codegen|os|properties|buildnumber)-maven-plugin:.*',
  'maven-(jaxb2|thrift)-plugin:.*',
  'git-commit-id-(maven-)?plugin:.*',
  'spring-boot-maven-plugin:build-info',
);

/** Goals that compile another language or rewrite classes. Any edit may change what they do. */
const REWRITING = goals(
  '(kotlin|aspectj|clojure|byte-buddy|hibernate-enhance|ebean|openjpa|datanucleus|proguard)-maven-plugin:.*',
  'gmaven(plus)?-plugin:(compile|generateStubs)',
  'jacoco-maven-plugin:instrument',
);

/** Goals that fetch artifacts which are not among the module's dependencies. */
const FETCHING = goals('maven-dependency-plugin:(copy|unpack)');

/** Goals that put files where tests may look for them. */
const COPYING = goals('maven-resources-plugin:copy-resources', 'maven-dependency-plugin:(copy|unpack).*');

/** Goals with no default phase. Poms declare them with none to call them by hand, as in "mvn exec:exec@id". */
const UNBOUND = goals(
  'exec-maven-plugin:(exec|java)',
  'maven-antrun-plugin:run',
  '(scala-maven|maven-scala)-plugin:(run|script|console|cc)',
);

export function nameOf({ plugin, goal }: PluginExecution): string {
  return `${plugin}:${goal}`;
}

/** The goals that "mvn test" runs for tests alone, and that Sparkloop does not do in its place. */
export function unknownTestGoals(module: MavenModule): PluginExecution[] {
  return module.executions.filter((execution) => {
    const [name, { phase, goal }] = [nameOf(execution), execution];
    const isForTests = phase === null ? /(?:^|-)test|Test/.test(goal) : TEST_PHASES.includes(phase);
    const isKnown = MATCHED.test(name) && (phase === null || !COPYING.test(name));
    return isForTests && !HARMLESS.test(name) && !isKnown;
  });
}

export function goalsSkippedInCompilingTests(modules: MavenModule[]): string[] {
  return goalsIn(modules).filter((name) => HARMLESS.test(name));
}

/** What runs in "mvn package" for the main classes. An unknown default phase is taken to be among them. */
export function running(module: MavenModule): PluginExecution[] {
  return module.executions.filter((execution) => {
    const { phase } = execution;
    if (phase === null) return !UNBOUND.test(nameOf(execution)) && !/(?:^|-)test|Test/.test(execution.goal);
    return phase === 'package' || PHASES_BEFORE_PACKAGE.includes(phase);
  });
}

export function mayRunBeforeCompiling({ phase }: PluginExecution): boolean {
  return phase === null || PHASES_BEFORE_COMPILE.includes(phase);
}

/** What a goal that is `running` means for the warm compiler. */
export function roleOf(
  module: MavenModule,
  execution: PluginExecution,
): 'none' | 'generator' | 'unknown' | 'rewrites' {
  const name = nameOf(execution);
  if (HARMLESS.test(name)) return 'none';
  if (REWRITING.test(name)) return 'rewrites';
  if (MATCHED.test(name)) {
    if (!writesAmongInputs(module, execution)) return 'none';
    return name === 'maven-resources-plugin:copy-resources' && mayRunBeforeCompiling(execution)
      ? 'generator'
      : 'unknown';
  }
  if (GENERATORS.test(name) && mayRunBeforeCompiling(execution)) return 'generator';
  // The jar has been made by then.
  return execution.phase === 'package' ? 'none' : 'unknown';
}

export function executionsOf(module: MavenModule, goal: RegExp): PluginExecution[] {
  return running(module).filter((execution) => goal.test(nameOf(execution)));
}

export function configurationsOf(module: MavenModule, goal: RegExp): Configuration[] {
  return executionsOf(module, goal).map((execution) => Configuration.of(module, execution));
}

/** Why the warm compiler's jar would differ from Maven's, if the module's plugins give a reason. */
export function pluginObstacle(module: MavenModule): string | undefined {
  for (const execution of running(module)) {
    const configuration = Configuration.of(module, execution);
    if (roleOf(module, execution) === 'rewrites') return `${nameOf(execution)} makes or changes its classes`;
    if (nameOf(execution) === 'maven-jar-plugin:jar' && !configuration.has('classifier')) {
      const narrowing = ['includes', 'excludes', 'classesDirectory'].find((name) => configuration.has(name));
      if (narrowing) return `maven-jar-plugin is configured with ${narrowing}`;
    }
  }
  return undefined;
}

function writesAmongInputs(module: MavenModule, execution: PluginExecution): boolean {
  if (!/^maven-(resources|dependency)-plugin$/.test(execution.plugin)) return false;
  const configuration = Configuration.of(module, execution);
  const items = configuration.children('artifactItems').map((item) => new Configuration(item));
  const read = [
    module.outputDirectory,
    ...module.sourceRoots,
    ...module.resources.map(({ directory }) => directory),
    resolve(module.buildDirectory, 'generated-sources'),
  ];
  return [configuration, ...items].some((settings) => {
    const output = settings.text('outputDirectory');
    if (output === undefined) return false;
    const path = resolve(dirname(module.pom), output);
    return RESOURCES.test(nameOf(execution))
      ? path !== module.outputDirectory
      : read.some((folder) => isInside(folder, path));
  });
}

export function mayGenerateSources(module: MavenModule): boolean {
  return running(module).some((execution) => roleOf(module, execution) !== 'none');
}

/** Whether a plugin other than those that we know may compile the module's Scala. */
export function mayCompileScala(module: MavenModule): boolean {
  return running(module).some(
    (execution) =>
      SCALAC.test(nameOf(execution)) ||
      (roleOf(module, execution) === 'unknown' &&
        /compile/i.test(`${execution.goal} ${execution.phase ?? ''}`)),
  );
}

/** The configurations of all that runs, or undefined if a plugin may read files that they do not name. */
export function predictableConfigurations(module: MavenModule): Configuration[] | undefined {
  const executions = running(module).filter((execution) => !HARMLESS.test(nameOf(execution)));
  const isPredictable = (execution: PluginExecution): boolean => {
    const name = nameOf(execution);
    const configuration = Configuration.of(module, execution);
    const hasDescriptor = configuration.has('descriptors') || configuration.has('descriptor');
    if (hasDescriptor || FETCHING.test(name)) return false;
    return MATCHED.test(name) || GENERATORS.test(name) || name.startsWith('kotlin-maven-plugin:');
  };
  return executions.every(isPredictable)
    ? executions.map((execution) => Configuration.of(module, execution))
    : undefined;
}

export function goalsSkippedInPackaging(
  modules: MavenModule[],
  { makesTestJar, bundles }: { makesTestJar: boolean; bundles: boolean },
): string[] {
  return goalsIn(modules).filter(
    (name) =>
      HARMLESS.test(name) ||
      (!makesTestJar && TEST_COMPILERS.test(name)) ||
      (!bundles && BUNDLING.test(name)),
  );
}

/** All but `steps` and what they may rely on. */
export function goalsSkippedInGenerating(modules: MavenModule[], steps: string[]): string[] {
  return goalsIn(modules).filter(
    (name) => !steps.includes(name) && (HARMLESS.test(name) || !PREPARING.test(name)),
  );
}

function goalsIn(modules: MavenModule[]): string[] {
  return [...new Set(modules.flatMap(({ executions }) => executions.map(nameOf)))];
}
