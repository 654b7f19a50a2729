import { isInside } from '../../../common/is-inside';
import { toolError } from '../../build/compile-error';
import { matcher, scanner } from '../../build/file-set';
import type { Classpath } from '../../build/tool/classpath';
import { problemsIn } from '../../build/tool/compiler-output';
import { ownerOf } from '../../build/tool/test-outputs';
import type {
  GeneratedFiles,
  ModulePlan,
  Shading,
  ToolBuild,
  ToolJars,
  ToolRequest,
  ToolTests,
} from '../../build/tool/tool-build';
import type { Jdk } from '../../jdk/jdk';
import type { ProjectModel, TestBuild } from '../../project';
import { chooseArtifact } from './artifact';
import { compileSpecFor, LEFT_OUT_OF_JAR } from './compile-specs';
import { javaReleaseOf } from './compiler-options';
import { Configuration } from './configuration';
import { explainFailure, explainRun } from './failures';
import { invokeMaven } from './invoke';
import { foldersInBuildDirectory, processorOutput, resourcesOf, sourceRootsOf } from './layout';
import { librariesOf, toProjectModel } from './model';
import { packageInputs } from './package-inputs';
import { goalsSkippedInCompilingTests, goalsSkippedInGenerating, goalsSkippedInPackaging } from './plugins';
import { type BuiltModule, type MavenModule, type ModelReport, withUpstream } from './report';
import { shadingOf } from './shading';
import { removeStaleOutput } from './stale-output';
import { stepsOf } from './steps';
import { asTestModule, testStepsOf } from './test-module';
import { testTasksOf } from './test-tasks';

/** A Maven reactor, as our extension has reported it. */
export class MavenBuild implements ToolBuild {
  readonly model: ProjectModel;

  constructor(
    private readonly report: ModelReport,
    readonly key: string,
    private readonly root: string,
    private readonly cache: string,
  ) {
    this.model = toProjectModel(report);
  }

  withUpstream(id: string): string[] {
    return withUpstream(this.report, id).map((module) => module.id);
  }

  librariesOf(id: string): Classpath {
    return librariesOf(this.module(id));
  }

  planFor(id: string, { major }: Jdk): ModulePlan {
    const module = this.module(id);
    return { spec: compileSpecFor(this.report, module, major), steps: stepsOf(module) };
  }

  shadingOf(id: string): Shading | undefined {
    return shadingOf(this.module(id));
  }

  packageInputs(id: string): string[] | undefined {
    const inputs = packageInputs(withUpstream(this.report, id));
    return inputs && [...this.report.modules.map(({ pom }) => pom), ...inputs];
  }

  async generate(request: ToolRequest, steps: string[]): Promise<Map<string, GeneratedFiles>> {
    const skip = goalsSkippedInGenerating(this.report.modules, steps);
    const { built } = await this.run(request, ['process-resources'], skip, true);
    return new Map(
      withUpstream(this.report, request.id).map((module) => [
        module.id,
        generatedIn(module, built.find(({ id }) => id === module.id)?.sourceRoots ?? []),
      ]),
    );
  }

  async package(request: ToolRequest, bundles: boolean): Promise<ToolJars> {
    const modules = withUpstream(this.report, request.id);
    // Tests are compiled only where a sibling may need their jar, so a broken test does not stop a job.
    const makesTestJar = this.report.modules.some(({ executions }) =>
      executions.some(({ goal }) => goal === 'test-jar'),
    );
    const args = ['-DskipTests', ...(makesTestJar ? [] : ['-Dmaven.test.skip=true']), 'package'];
    const skip = goalsSkippedInPackaging(this.report.modules, { makesTestJar, bundles });
    const isBrief = modules.every(({ tools }) => !tools.scala);
    const { own, built, warnings } = await this.run(request, args, skip, isBrief);
    return {
      ...(await chooseArtifact(own)),
      siblingJar: (module, classifier) => built.find(({ id }) => id === module)?.jars[classifier],
      outputs: new Map(modules.map(({ id, outputDirectory }) => [id, outputDirectory])),
      warnings,
    };
  }

  testsOf(id: string): ToolTests | undefined {
    const module = this.module(id);
    const { tests, pom, buildDirectory } = module;
    const common = { javaRelease: javaReleaseOf(asTestModule(module)), buildFolder: buildDirectory };
    if (!tests)
      return module.unresolved && { ...common, classpath: [], longLived: [], tasks: [], notices: [] };
    const excluded = matcher(
      module.executions
        .filter(({ plugin }) => plugin === 'maven-surefire-plugin')
        .flatMap((execution) => Configuration.of(module, execution).list('classpathDependencyExcludes')),
    );
    return {
      ...common,
      ...testTasksOf(module, tests, this.root),
      classpath: [...tests.classpath, ...tests.launcher].filter(
        (entry) => !('id' in entry && excluded(entry.id)),
      ),
      longLived: tests.longLived,
      failure: tests.failure && explainFailure(tests.failure, pom).failure,
    };
  }

  testPlanFor(id: string, { major }: Jdk): ModulePlan {
    const module = this.module(id);
    return { spec: compileSpecFor(this.report, asTestModule(module), major), steps: testStepsOf(module) };
  }

  async compileTests(request: ToolRequest, outputs: string[]): Promise<Omit<TestBuild, 'release'>> {
    const modules = outputs.map(ownerOf).map(({ id, isTest }) => {
      return isTest ? asTestModule(this.module(id)) : this.module(id);
    });
    await Promise.all(modules.map(removeStaleOutput));
    const skip = goalsSkippedInCompilingTests(this.report.modules);
    const isBrief = modules.every(({ tools }) => !tools.scala);
    const { warnings } = await this.run(request, ['process-test-classes'], skip, isBrief);
    return { outputs: new Map(modules.map(({ id, outputDirectory }) => [id, [outputDirectory]])), warnings };
  }

  private module(id: string): MavenModule {
    const module = this.report.modules.find((candidate) => candidate.id === id);
    if (!module) throw new Error(`Maven has reported no module ${id}.`);
    return module;
  }

  private async run(
    { id, jdk, operation }: ToolRequest,
    goals: string[],
    skip: string[],
    brief: boolean,
  ): Promise<{ own: BuiltModule; built: BuiltModule[]; warnings: ToolJars['warnings'] }> {
    const { root, cache, report } = this;
    await Promise.all(withUpstream(report, id).map(removeStaleOutput));
    const args = [...(report.modules.length > 1 ? ['--projects', id, '--also-make'] : []), ...goals];
    const run = await invokeMaven({ root, cache, jdk, args, brief, skip }, operation);
    const problems = problemsIn(run.lines);
    const built = run.outcome?.modules ?? [];
    const own = built.find((module) => module.id === id);
    if (run.code === 0 && own)
      return { own, built, warnings: problems.map((problem) => ({ ...problem, severity: 'warning' })) };
    throw toolError(problems, () => explainRun(run, this.module(id).pom).failure);
  }
}

/** `sourceRoots` are those that the module had after its generators had run. */
function generatedIn(module: MavenModule, sourceRoots: string[]): GeneratedFiles {
  const own = [...sourceRootsOf(module), processorOutput(module)];
  const resourceFolders = new Set(module.resources.map(({ directory }) => directory));
  const added = [...new Set([...sourceRoots, ...foldersInBuildDirectory(module)])].filter(
    (root) => !own.includes(root) && !resourceFolders.has(root),
  );
  const outermost = added.filter((root) => !added.some((other) => other !== root && isInside(other, root)));
  // Maven has compiled nothing, so a class there is one that an editor wrote meanwhile.
  const copied = {
    directory: module.outputDirectory,
    includes: [],
    excludes: ['**/*.class', ...LEFT_OUT_OF_JAR],
  };
  const usersOwn = [...sourceRootsOf(module), ...resourcesOf(module).map(({ directory }) => directory)];
  return {
    sources: outermost.map((directory) => ({ directory, includes: [], excludes: [] })),
    resources: new Map(scanner(copied, usersOwn)().map(({ name, path }) => [name, path])),
  };
}
