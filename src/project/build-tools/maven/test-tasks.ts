import { dirname, join } from 'node:path';
import * as v from 'valibot';
import { splitOptions } from '../../../common/java-options';
import { peekText } from '../../../common/text';
import { jarsIn } from '../../build/tool/classpath';
import { parseProperties } from '../../config/properties';
import { type ClassPatterns, TestTask } from '../../tests/test-task';
import { Configuration } from './configuration';
import { inModule } from './layout';
import { nameOf } from './plugins';
import type { MavenModule, MavenTests, PluginExecution } from './report';

type TaskInput = v.InferInput<typeof TestTask>;

const FILE_LIMIT = 2 ** 20;
const SUREFIRE_INCLUDES = ['**/Test*', '**/*Test', '**/*TestCase'];

/** What "mvn test" has Surefire and ScalaTest's plugin do for a module. */
export function testTasksOf(
  module: MavenModule,
  tests: MavenTests,
  root: string,
): { tasks: TestTask[]; notices: string[] } {
  const notices: string[] = [];
  const tasks = module.executions.flatMap((execution) => {
    const settings = new PluginSettings(module, tests, execution, root);
    const isSkipped = settings.flag('skipTests', 'skipTests') || settings.flag('skip', 'maven.test.skip');
    if ((execution.phase ?? 'test') !== 'test' || isSkipped) return [];
    if (nameOf(execution) === 'maven-surefire-plugin:test') return surefire(settings, notices) ?? [];
    return nameOf(execution) === 'scalatest-maven-plugin:test' ? scalatest(settings) : [];
  });
  const hasScalaTest = jarsIn(tests.classpath).some(({ id }) => id.startsWith('org.scalatest:'));
  if (hasScalaTest && tasks.length === 0)
    notices.push(`Maven runs no ScalaTest suite of ${module.id} without scalatest-maven-plugin.`);
  return { tasks: tasks.map((task) => v.parse(TestTask, task)), notices };
}

/** The configuration of a plugin that runs tests, with the expressions filled in that Maven leaves to the plugin. */
class PluginSettings extends Configuration {
  constructor(
    readonly module: MavenModule,
    readonly tests: MavenTests,
    readonly execution: PluginExecution,
    private readonly root: string,
  ) {
    super(execution.configuration, module.properties);
  }

  hasJar(id: string): boolean {
    return jarsIn([...this.tests.classpath, ...this.tests.launcher]).some((jar) => jar.id === id);
  }

  /** A list, or else the property of the same name. */
  entries(name: string, property = name): string[] {
    const listed = this.has(name) ? this.list(name) : (this.text(name, property) ?? '').split(',');
    return listed.map((entry) => entry.trim()).filter(Boolean);
  }

  map(name: string): Record<string, string> {
    return Object.fromEntries(
      this.children(name).map((entry) => {
        const pair = new Configuration(entry);
        return entry.children.length > 0
          ? [pair.text('name') ?? '', this.fill(pair.text('value') ?? '')]
          : [entry.name, this.fill(entry.value)];
      }),
    );
  }

  /** What both plugins make of the same parameters. Without a fork, tests get the options of Maven's own JVM. */
  jvm(isForked: boolean): Pick<TaskInput, 'javaOptions' | 'optionsVariable' | 'env' | 'cwd'> {
    if (!isForked) {
      const options = peekText(join(this.root, '.mvn/jvm.config'), FILE_LIMIT) ?? '';
      return { javaOptions: splitOptions(options), optionsVariable: 'MAVEN_OPTS', cwd: this.root };
    }
    // A property that is still unset waits for a plugin such as JaCoCo's, which Sparkloop does not run.
    const line = this.fill(this.text('argLine', 'argLine') ?? '').replace(/[$@]\{[^}]*\}/g, '');
    return {
      // Maven takes a backslash as it is.
      javaOptions: splitOptions(line.replace(/'[^']*'|\\/g, (part) => (part === '\\' ? '\\\\' : part))),
      env: this.map('environmentVariables'),
      cwd: inModule(this.module, this.fill(this.text('workingDirectory') ?? '.')),
    };
  }

  private fill(text: string): string {
    const { module, tests } = this;
    return text.replace(/[$@]\{([^}]*)\}/g, (whole, name: string) => {
      if (name === 'surefire.forkNumber') return '1';
      if (name === 'settings.localRepository') return tests.localRepository;
      // The goal dependency:properties names each jar like this.
      const jar = jarsIn(tests.classpath).find(({ id }) => name === `${id}:jar`);
      return jar?.file ?? module.properties[name] ?? whole;
    });
  }
}

function surefire(settings: PluginSettings, notices: string[]): TaskInput | undefined {
  const { module, tests, execution } = settings;
  const version = execution.version ?? '3';
  const isSince = (other: string): boolean => version.localeCompare(other, 'en', { numeric: true }) >= 0;
  const hasPlatform = settings.hasJar('org.junit.platform:junit-platform-engine');
  if (hasPlatform && !isSince('2.22'))
    notices.push(`Surefire ${version} runs no JUnit 5 test of ${module.id}. Give the pom 2.22 or later.`);
  const usesPlatform = hasPlatform && isSince('2.22');
  const usesTestNg = !usesPlatform && settings.hasJar('org.testng:testng');
  if (!usesPlatform && !usesTestNg && !settings.hasJar('junit:junit')) return undefined;

  const tags = { includeTags: settings.entries('groups'), excludeTags: settings.entries('excludedGroups') };
  const patterns = surefirePatterns(settings, isSince('2.20'));
  const forkMode = settings.text('forkMode', 'forkMode') ?? 'once';
  const isForked = settings.text('forkCount', 'forkCount') !== '0' && !/never|none/.test(forkMode);
  const jvm = settings.jvm(isForked);
  const assertions = settings.flag('enableAssertions', 'enableAssertions') === false ? [] : ['-ea'];
  const isAlone = settings.flag('reuseForks', 'reuseForks') === false || /always|pertest/.test(forkMode);
  const obstacles = [
    usesTestNg && 'they use TestNG',
    [...patterns.includes, ...patterns.excludes].some((pattern) => pattern.includes('#')) &&
      "Surefire's patterns name single methods",
    !usesPlatform &&
      [...tags.includeTags, ...tags.excludeTags].some((tag) => /[^\w.$]/.test(tag)) &&
      'its categories are chosen by an expression',
    ...['dependenciesToScan', 'classpathDependencyScopeExclude', 'testClassesDirectory'].map(
      (name) => settings.has(name) && `Surefire is configured with ${name}`,
    ),
  ];
  return {
    name: 'Surefire',
    frameworks: [
      usesPlatform
        ? {
            launcher: 'junit-platform',
            ...tags,
            includeEngines: settings.entries('includeJUnit5Engines', 'surefire.includeJUnit5Engines'),
            excludeEngines: settings.entries('excludeJUnit5Engines', 'surefire.excludeJUnit5Engines'),
            parameters: pairsIn(settings.nested('properties').text('configurationParameters')),
          }
        : { launcher: 'junit4', ...tags },
    ],
    patterns: [patterns],
    namesOverridePatterns: true,
    ...jvm,
    javaOptions: [...assertions, ...(jvm.javaOptions ?? [])],
    systemProperties: {
      basedir: dirname(module.pom),
      localRepository: tests.localRepository,
      ...settings.map('systemProperties'),
      ...pairsIn(textOf(settings, 'systemPropertiesFile')),
      ...settings.map('systemPropertyVariables'),
      ...tests.userProperties,
    },
    moreClasspath: settings.list('additionalClasspathElements').map((path) => inModule(module, path)),
    suitesPerJvm: isForked && isAlone ? 1 : undefined,
    notices: settings.has('rerunFailingTestsCount')
      ? ['Surefire would repeat a test that fails. Sparkloop runs each once.']
      : [],
    obstacle: obstacles.find((obstacle) => typeof obstacle === 'string'),
  };
}

function surefirePatterns(settings: PluginSettings, takesPlural: boolean): ClassPatterns {
  const listed = (name: string): string[] =>
    [
      ...settings.entries(name, `surefire.${name}`),
      ...(textOf(settings, `${name}File`)?.split(/\r?\n/) ?? []).filter((line) => !line.startsWith('#')),
    ]
      .flatMap((entry) => (entry.includes('%regex') ? entry : entry.split(',')))
      .map((pattern) => pattern.trim())
      .filter(Boolean);
  const named = settings.entries('test');
  const given = named.length > 0 ? named : listed('includes');
  const includes = given.filter((pattern) => !pattern.startsWith('!'));
  const excludes = named.length > 0 ? [] : listed('excludes');
  const usual = [...SUREFIRE_INCLUDES, ...(takesPlural ? ['**/*Tests'] : [])];
  return {
    includes: (given.length > 0 ? includes : usual).map(asClassPattern),
    excludes: [
      ...(excludes.length > 0 ? excludes : ['**/*$*']),
      ...given.filter((pattern) => pattern.startsWith('!')).map((pattern) => pattern.slice(1)),
    ].map(asClassPattern),
  };
}

/** Surefire takes a class's name or a source's, in any package. */
function asClassPattern(pattern: string): string {
  if (pattern.startsWith('%regex') || pattern.includes('#')) return pattern;
  const name = pattern.replace(/^%ant\[(.*)\]$/, '$1').replace(/\.(?:java|class|\*)$/, '');
  // Surefire compares with class files, so a pattern that ends in .scala matches nothing.
  return `**/${name.replaceAll('.', '/')}${name.endsWith('**') ? '' : '.class'}`;
}

function scalatest(settings: PluginSettings): TaskInput {
  const { module } = settings;
  const flagged = (flag: string, values: string[]): string[] => values.flatMap((value) => [flag, value]);
  const quoted = (name: string): string => `\\Q${name.replaceAll('.', '/')}\\E`;
  const suites = settings.entries('suites');
  const includes = [
    ...suites.map(quoted),
    ...settings.entries('membersOnlySuites').map((name) => `${quoted(name)}/[^/]*`),
    ...settings.entries('wildcardSuites').map((name) => `${quoted(name)}.*`),
  ];
  const suffixes = settings.text('suffixes', 'suffixes');
  const scale = settings.text('spanScaleFactor', 'spanScaleFactor');
  const jvm = settings.jvm(settings.text('forkMode', 'forkMode') !== 'never');
  const properties = { ...settings.map('systemProperties'), basedir: dirname(module.pom) };
  return {
    name: 'ScalaTest',
    frameworks: [
      {
        launcher: 'scalatest',
        arguments: [
          ...flagged('-n', settings.entries('tagsToInclude')),
          ...flagged('-l', settings.entries('tagsToExclude')),
          ...settings.entries('config').map((pair) => `-D${pair}`),
          ...flagged('-F', scale === undefined ? [] : [scale]),
        ],
      },
    ],
    patterns: [
      { includes: includes.map((source) => `%regex[${source}\\.class]`) },
      { includes: suffixes === undefined ? [] : [`%regex[.*(?:${suffixes})\\.class]`] },
    ],
    ...jvm,
    javaOptions: [
      ...Object.entries(properties).map(([key, value]) => `-D${key}=${value}`),
      ...(jvm.javaOptions ?? []),
    ],
    obstacle:
      suites.some((suite) => /\s/.test(suite)) || settings.has('tests') || settings.has('testsFiles')
        ? "the configuration of ScalaTest's plugin names single tests"
        : undefined,
  };
}

function textOf(settings: PluginSettings, parameter: string): string | undefined {
  const file = settings.text(parameter, `surefire.${parameter}`);
  return file === undefined ? undefined : peekText(inModule(settings.module, file), FILE_LIMIT);
}

function pairsIn(text = ''): Record<string, string> {
  return Object.fromEntries(parseProperties(text).map(({ key, value }) => [key, value]));
}
