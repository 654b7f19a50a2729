import { sep } from 'node:path';
import { UserError } from '../../common/errors';
import type { Storage } from '../../common/paths';
import { SparkRuntimes } from '../../project/artifacts/spark-runtimes';
import { chooseCompileJdk } from '../../project/jdk/choose';
import { findJdks } from '../../project/jdk/find';
import type { Jdk } from '../../project/jdk/jdk';
import type { Job } from '../../project/jobs/job';
import { canBuild } from '../../project/build-tools/open-project';
import {
  type Build,
  type Module,
  type Project,
  type ProjectModel,
  requireResolved,
  type Operation,
} from '../../project/project';
import { CompilerWarmUp } from './compiler-warm-up';
import { requireMainClass } from './main-class';
import type { Built, Execution } from '../target';
import { ANY_TOOL, wordingFor } from '../../project/build-tools/find';
import { kindOf, mainClassOf } from '../../project/jobs/kinds/kinds';

const BOOT_LAUNCHERS = 'org.springframework.boot.loader.';

/** What a build needs to know of a run, or of a question about one. */
export type BuildRequest = Operation & Pick<Execution, 'job' | 'mode' | 'report' | 'checkBuild'>;

/** Turns a job into jars, for whichever target runs them. */
export class JobBuilder {
  readonly runtimes: SparkRuntimes;
  readonly warmUp: CompilerWarmUp;

  constructor(
    readonly root: string,
    readonly storage: Storage,
    readonly project: Project,
  ) {
    this.runtimes = new SparkRuntimes(root, storage);
    this.warmUp = new CompilerWarmUp(project);
  }

  /** Builds for a target that runs the job elsewhere. */
  async prepare(request: BuildRequest): Promise<Built> {
    const { job, caller } = request;
    if (job.options.jar !== undefined)
      return { build: await this.build(request, undefined, undefined), module: undefined };
    request.report({ state: 'BUILDING' });
    const module = await this.requireModule(job, request);
    const jdk = chooseCompileJdk(await findJdks(caller), module);
    return { build: await this.build(request, module, jdk), module };
  }

  async modules(operation: Operation): Promise<Module[]> {
    return (await canBuild(this.root)) ? (await this.project.model(operation)).modules : [];
  }

  async package(job: Job, operation: Operation): Promise<Build> {
    const module = await this.requireModule(job, operation);
    return this.project.package(
      module,
      chooseCompileJdk(await findJdks(operation.caller), module),
      operation,
    );
  }

  /** The module that holds the job's source, or else the last one that uses Spark. A folder with no build has none. */
  async moduleFor(job: Job | undefined, operation: Operation): Promise<Module | undefined> {
    return (await canBuild(this.root)) ? this.requireModule(job, operation) : undefined;
  }

  /** `java` is the version that will run the job, if it is known. */
  async build(
    request: BuildRequest,
    module: Module | undefined,
    jdk: Jdk | undefined,
    java?: number,
  ): Promise<Build> {
    const { job, mode } = request;
    const { jar } = job.options;
    this.warmUp.giveWay();
    let build: Build;
    const mainClass = mainClassOf(job.program) ?? '';
    if (jar !== undefined) build = prebuilt(jar);
    else if (!module || !jdk) throw this.noModule();
    else if (mainClass.startsWith(BOOT_LAUNCHERS))
      build = asRepackaged(await this.project.package(module, jdk, request), mainClass);
    else build = await this.project[mode === 'jar' ? 'package' : 'compile'](module, jdk, request);
    try {
      if (jar === undefined) {
        request.report({ problems: build.warnings });
        await requireMainClass(job, build);
      }
      await request.checkBuild?.({ build, module, java });
    } catch (error) {
      build.release();
      throw error;
    }
    return build;
  }

  private async requireModule(job: Job | undefined, operation: Operation): Promise<Module> {
    const file =
      job && kindOf(job.program).isBuilt && job.options.jar === undefined ? job.source?.file : undefined;
    const model = await this.project.model(operation, (known) => !chooseModule(known, file)?.failure);
    const module = chooseModule(model, file);
    if (module?.ignoresScala && file?.endsWith('.scala')) {
      const { name, addScalaCompiler } = wordingFor(this.root);
      throw new UserError(`${name} does not compile ${file}: ${module.id} runs no Scala compiler.`, {
        remedy: addScalaCompiler,
      });
    }
    if (module) return requireResolved(module);
    if (file === undefined) throw this.noModule();
    const { name, addSourceFolder } = wordingFor(this.root);
    throw new UserError(`${name} does not compile ${file}: it is in no module's source folders.`, {
      remedy: addSourceFolder[file.endsWith('.scala') ? 'scala' : 'java'],
    });
  }

  private noModule(): UserError {
    return new UserError(`There is no ${wordingFor(this.root).name} module with code in ${this.root}.`, {
      remedy: `Go to a ${ANY_TOOL.name} project, or give a prebuilt jar with --jar.`,
    });
  }
}

function chooseModule({ modules }: ProjectModel, file: string | undefined): Module | undefined {
  if (file !== undefined) return moduleHolding(modules, file);
  // A module that could not be resolved may be the one with Spark.
  return modules.findLast(({ spark }) => spark) ?? modules.find(({ failure }) => failure) ?? modules.at(-1);
}

/** Source folders may lie inside each other, as where sbt compiles the files right in a root project's folder. */
function moduleHolding(modules: Module[], file: string): Module | undefined {
  const roots = modules
    .flatMap((module) => module.sourceSets.main.sourceRoots.map((root) => ({ module, root })))
    .sort((a, b) => b.root.length - a.root.length);
  // A cross build has the class once for each version of Scala, and the file that was found may be another's.
  const withoutVersion = (path: string): string => path.replace(/(?<=[\\/]scala)-[\d.]+[+-]?(?=[\\/]|$)/, '');
  const holder =
    roots.find(({ root }) => file.startsWith(root + sep)) ??
    roots.find(({ root }) => withoutVersion(file).startsWith(withoutVersion(root) + sep));
  return holder?.module;
}

/** Spring Boot's launcher finds a job's classes only in the jar that Boot has repackaged. */
function asRepackaged(build: Build, mainClass: string): Build {
  if (build.bootJar !== undefined) return { ...build, jar: build.bootJar, libraries: [] };
  build.release();
  throw new UserError(`${mainClass} starts a repackaged jar, and the build makes none.`, {
    remedy: "Name the job's own main class, or have Spring Boot's plugin repackage the jar.",
  });
}

function prebuilt(jar: string): Build {
  return { jar, libraries: [], warnings: [], release: () => undefined };
}
