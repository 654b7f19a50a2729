import { basename, dirname } from 'node:path';
import type { Failure, Location } from '../../../common/errors';
import type { Jdk } from '../../jdk/jdk';
import type { Module, ProjectModel, TestBuild } from '../../project';
import { scanner } from '../file-set';
import { inputFilesOf } from '../steps/steps';
import { artifactsOf, type Classpath, filesOf, jarsIn } from '../tool/classpath';
import { valueAfter } from '../tool/compiler-options';
import { problemsIn } from '../tool/compiler-output';
import { ownerOf, TESTS_CLASSIFIER, testsIdOf } from '../tool/test-outputs';
import type {
  GeneratedFiles,
  ModulePlan,
  Shading,
  ToolBuild,
  ToolJars,
  ToolRequest,
  ToolTests,
} from '../tool/tool-build';
import { dependenciesOf } from './dependencies';
import { exchange } from './exchange';
import type { Exchange, ExportingTool } from './exporting-tool';
import { mainSourceSet, planOf, stepsOf } from './module-plan';
import {
  CompiledTests,
  type ExportedModule,
  type ExportedReport,
  Generated,
  Packaged,
  withUpstream,
} from './report';

/** The build of sbt or Gradle, as our script has exported it. */
export class ExportedBuild implements ToolBuild {
  readonly model: ProjectModel;

  constructor(
    private readonly tool: ExportingTool,
    private readonly report: ExportedReport,
    readonly key: string,
    private readonly cache: string,
    private readonly lineNaming: (coordinates: string) => Location | undefined,
  ) {
    this.model = {
      builtBy: `${tool.name} ${report.modules[0]?.toolVersion ?? ''}`.trim(),
      modules: report.modules.map((module) => this.toModule(module)),
    };
  }

  withUpstream(id: string): string[] {
    return withUpstream(this.report, id).map((module) => module.id);
  }

  librariesOf(id: string): Classpath {
    return dependenciesOf(withUpstream(this.report, id)).libraries;
  }

  planFor(id: string, { major }: Jdk): ModulePlan {
    return planOf(this.report, this.module(id), major);
  }

  shadingOf(id: string): Shading | undefined {
    return this.module(id).shading;
  }

  packageInputs(id: string): string[] | undefined {
    const modules = withUpstream(this.report, id);
    const isOpaque = (module: ExportedModule): boolean =>
      module.obstacle !== undefined ||
      module.steps.some(({ inputs }) => inputs === null) ||
      jarsIn([...module.compile, ...module.runtime]).some(({ isBuilt }) => isBuilt) ||
      [...module.compile, ...module.runtime].some(
        (entry) => 'classifier' in entry && entry.classifier !== '',
      );
    if (modules.some(isOpaque)) return undefined;
    return modules.flatMap((module) => [
      ...[...module.sources, ...module.resources]
        .flatMap((set) => scanner(set, module.outputFolders)())
        .map(({ path }) => path),
      ...inputFilesOf(stepsOf(module), module.outputFolders),
    ]);
  }

  async generate(request: ToolRequest, steps: string[]): Promise<Map<string, GeneratedFiles>> {
    const { answers } = await exchange(
      this.tool,
      this.cache,
      this.exchangeFor('generate', request),
      { steps },
      Generated,
    );
    return new Map(
      answers.map(({ id, sources, resources }) => {
        const folders = [...new Set(sources.map((file) => dirname(file)))].sort();
        const sets = folders.map((directory) => ({
          directory,
          includes: sources.filter((file) => dirname(file) === directory).map((file) => basename(file)),
          excludes: [],
        }));
        return [id, { sources: sets, resources: new Map(Object.entries(resources)) }];
      }),
    );
  }

  async package(request: ToolRequest, bundles: boolean): Promise<ToolJars> {
    const { id } = request;
    const bundle = bundles ? id : '';
    const { answers, lines } = await exchange(
      this.tool,
      this.cache,
      this.exchangeFor('package', request),
      { bundle },
      Packaged,
    );
    const jars = new Map(answers.map((answer) => [answer.id, answer.jar]));
    const own = answers.find((answer) => answer.id === id);
    if (!own) throw new Error(`${this.tool.name} has named no jar for ${id}.`);
    return {
      artifact: own.bundle ?? own.jar,
      mayBundle: own.bundle !== undefined,
      siblingJar: (module, classifier) => (classifier === '' ? jars.get(module) : undefined),
      outputs: jars,
      warnings: problemsIn(lines).map((problem) => ({ ...problem, severity: 'warning' })),
    };
  }

  testsOf(id: string): ToolTests | undefined {
    const tests = this.report.tests.find(({ testsOf }) => testsOf === id);
    return (
      tests && {
        classpath: tests.runtime,
        longLived: tests.longLived,
        tasks: tests.testTasks,
        notices: [],
        javaRelease: javaReleaseOf(tests),
        buildFolder: tests.outputFolders[0],
        failure: tests.unresolved === undefined ? undefined : this.explainUnresolved(tests.unresolved),
      }
    );
  }

  testPlanFor(id: string, { major }: Jdk): ModulePlan {
    const tests = this.report.tests.find(({ testsOf }) => testsOf === id);
    if (!tests) throw new Error(`${this.tool.name} has reported no tests of ${id}.`);
    const notTests = (entry: Classpath[number]): boolean =>
      !('module' in entry && entry.classifier === TESTS_CLASSIFIER);
    const [compile, runtime] = [tests.compile.filter(notTests), tests.runtime.filter(notTests)];
    return planOf(this.report, { ...tests, id: testsIdOf(id), compile, runtime }, major);
  }

  async compileTests(request: ToolRequest, outputs: string[]): Promise<Omit<TestBuild, 'release'>> {
    const owners = outputs.map(ownerOf);
    const { answers, lines } = await exchange(
      this.tool,
      this.cache,
      {
        ...this.exchangeFor('compileTests', request),
        modules: [...new Set(owners.map(({ id }) => id))].map((id) => this.module(id)),
      },
      { withTests: owners.filter(({ isTest }) => isTest).map(({ id }) => id) },
      CompiledTests,
    );
    return {
      outputs: new Map(
        answers.flatMap(({ id, main, tests }) => [
          [id, main],
          [testsIdOf(id), tests],
        ]),
      ),
      tasks: answers.find(({ id }) => id === request.id)?.testTasks,
      warnings: problemsIn(lines).map((problem) => ({ ...problem, severity: 'warning' })),
    };
  }

  private exchangeFor(
    action: Exchange['action'],
    { id, jdk, operation }: ToolRequest,
  ): Parameters<typeof exchange>[2] {
    return { action, modules: withUpstream(this.report, id), report: this.report, jdk, operation };
  }

  private module(id: string): ExportedModule {
    const module = this.report.modules.find((candidate) => candidate.id === id);
    if (!module) throw new Error(`${this.tool.name} has reported no module ${id}.`);
    return module;
  }

  private toModule(module: ExportedModule): Module {
    const modules = withUpstream(this.report, module.id);
    const { spark, sparkJars, provided, libraries } = dependenciesOf(modules);
    const reason = modules.find(({ unresolved }) => unresolved !== undefined)?.unresolved;
    return {
      id: module.id,
      directory: module.directory,
      sourceSets: { main: mainSourceSet(module), test: module.test },
      ignoresScala: reason === undefined && !module.scala,
      javaRelease: javaReleaseOf(module),
      spark: reason === undefined ? spark : undefined,
      libraries: filesOf(libraries),
      dependencies: {
        spark: artifactsOf(sparkJars),
        provided: artifactsOf(provided),
        libraries: artifactsOf(libraries),
        folders: modules
          .map(mainSourceSet)
          .flatMap(({ sourceRoots, resourceRoots }) => [...sourceRoots, ...resourceRoots]),
      },
      failure: reason === undefined ? undefined : this.explainUnresolved(reason),
    };
  }

  private explainUnresolved(reason: string): Failure {
    const { name, resolutionRemedy } = this.tool;
    const missing = this.tool.missingIn(reason);
    const details = reason
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean)
      .slice(0, REASON_LINES);
    return {
      message: [`${name} could not resolve ${missing ?? 'the dependencies'}.`, ...details].join('\n'),
      remedy: resolutionRemedy,
      location: missing === undefined ? undefined : this.lineNaming(missing),
    };
  }
}

const REASON_LINES = 6;

function javaReleaseOf({ javaRelease, javacOptions, scala }: ExportedModule): number | undefined {
  const forScala = (scala?.options ?? []).join(' ');
  const level =
    valueAfter('--release', javacOptions) ??
    valueAfter('-target', javacOptions) ??
    /--?(?:release|java-output-version)[: ](\d+)/.exec(forScala)?.[1];
  const release = javaRelease ?? Number(level?.replace(/^1\./, ''));
  return Number.isInteger(release) ? release : undefined;
}
