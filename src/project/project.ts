import type { Caller } from '../common/environment';
import { type Failure, type Problem, UserError } from '../common/errors';
import type { BuildSteps } from './config/schema';
import type { Jdk } from './jdk/jdk';
import type { TestTask } from './tests/test-task';

/** The context of one piece of slow work: who asked for it, how it is cancelled, and where it reports. */
export interface Operation {
  caller: Caller;
  /** Aborting ends the work, and its promise rejects. */
  signal: AbortSignal;
  /** One short line on what is happening now, such as "Downloading libraries: 12 files, 3 MB". */
  progress(activity: string): void;
  /** A whole sentence that the user should see, such as why the build tool compiles in place of the warm compiler. */
  notice(text: string): void;
  /** The build tool's own output, kept with the run but not shown unless asked for. */
  log(bytes: Buffer): void;
  /** Hears which Spark the module in a folder declares, before the build tool downloads it. */
  sparkDeclared?(directory: string, spark: Pick<SparkRuntime, 'version' | 'scalaBinaryVersion'>): void;
}

/** The same operation, cancelled by another signal. */
export function withSignal(operation: Operation, signal: AbortSignal): Operation {
  return {
    caller: operation.caller,
    signal,
    progress: (activity) => operation.progress(activity),
    notice: (text) => operation.notice(text),
    log: (bytes) => operation.log(bytes),
    sparkDeclared: (directory, spark) => operation.sparkDeclared?.(directory, spark),
  };
}

/** The jars of Spark's modules and of their dependencies. */
export interface SparkRuntime {
  version: string;
  /** Such as "2.13". */
  scalaBinaryVersion: string;
  classpath: string[];
}

export interface Artifact {
  /** groupId:artifactId */
  id: string;
  file: string;
}

/** What a module's jobs run with, by where it comes from. Sibling modules are not among the artifacts. */
export interface ModuleDependencies {
  /** The modules of Spark that the build declares, and their dependencies in the versions that Spark chose. */
  spark: Artifact[];
  /** All else that the build marks as provided, in the build's versions. */
  provided: Artifact[];
  libraries: Artifact[];
  /** The source and resource folders of the module and of the siblings that it needs. */
  folders: string[];
}

/** The folders of one part of a module, without those that its build generates. */
export interface SourceSet {
  sourceRoots: string[];
  resourceRoots: string[];
}

export interface Module {
  /** The tool's name for it, such as groupId:artifactId. What follows the last colon is its short name. */
  id: string;
  directory: string;
  /** Jobs are in `main`. `test` is absent where the build does not say which sources are tests. */
  sourceSets: { main: SourceSet; test?: SourceSet };
  /** True if its build runs no Scala compiler, so that Scala files in its source folders are left out. */
  ignoresScala?: boolean;
  /** The Java release that the classes are compiled for, if the build sets one. */
  javaRelease: number | undefined;
  spark: SparkRuntime | undefined;
  /** The jars that its jobs need beside Spark, except the jars of sibling modules. */
  libraries?: string[];
  /** Absent where the build does not say what a job's jar holds. */
  dependencies?: ModuleDependencies;
  /** Why its dependencies, or those of a module that it needs, could not be resolved. It then has no `spark`. */
  failure?: Failure;
}

/** The jars that a module expects the Spark installation to have: Spark's, and then the provided ones. */
export function suppliedTo(module: Module | undefined): string[] {
  const provided = module?.dependencies?.provided ?? [];
  return [...(module?.spark?.classpath ?? []), ...provided.map(({ file }) => file)];
}

export function requireResolved(module: Module): Module {
  if (module.failure) throw new UserError(module.failure.message, module.failure);
  return module;
}

export interface ProjectModel {
  /** What builds the project, in words for the user: "Maven 3.9.11". */
  builtBy: string;
  modules: Module[];
}

/** The result of a build. Its files lie outside the project, and do not change until `release`. */
export interface Build {
  /** Where the build tool left the jar. Absent for a jar of the warm compiler. */
  artifact?: string;
  /** The module's own jar. */
  jar: string;
  /** The jar that Spring Boot repackaged, with all libraries inside. Only Boot's launcher can start it. */
  bootJar?: string;
  /** What the job needs besides `jar` and the Spark runtime, in class path order: sibling modules and dependencies. */
  libraries: string[];
  warnings: Problem[];
  release(): void;
}

/** How the build runs one module's tests. */
export interface ModuleTests {
  module: Module;
  tasks: TestTask[];
  /** What the build does with tests that a user may not expect, as whole sentences. */
  notices: string[];
  /** The ids of the classes and resources that come first on the class path. The module's own tests are the first. */
  outputs: TestOutput[];
  /** The rest of the class path, in order. */
  jars: Artifact[];
  /** The ids of Spark's modules, of the test frameworks, and of all that those need. */
  longLived: string[];
  javaRelease: number | undefined;
  /** The tool's own output folder, which exists whenever the tool runs tests. */
  buildFolder: string | undefined;
  /** Why the tests' dependencies could not be resolved. */
  failure?: Failure;
}

/** The compiled form of one source set. */
export interface TestOutput extends SourceSet {
  id: string;
  isTest: boolean;
}

export interface TestBuild {
  /** The jars or folders of each output, by its id. A folder may change with the tool's next run. */
  outputs: Map<string, string[]>;
  /** These take the place of the model's, where the tool decides only after it has compiled. */
  tasks?: TestTask[];
  isByTool?: true;
  warnings: Problem[];
  release(): void;
}

export class BuildError extends UserError {
  constructor(
    message: string,
    readonly problems: Problem[],
    remedy?: string,
  ) {
    super(message, { remedy });
  }
}

/** A project that can be built. Calls may overlap. */
export interface Project {
  /** Gives the cached model. If a module in it has a `failure`, the tool is asked again unless `suffices` accepts it. */
  model(operation: Operation, suffices?: (model: ProjectModel) => boolean): Promise<ProjectModel>;
  /**
   * Compiles the sources as they are saved now, in a warm compiler. Only the build tool writes into the project.
   * `openProject` supplies `declared` from sparkloop.json.
   */
  compile(module: Module, jdk: Jdk, operation: Operation, declared?: BuildSteps): Promise<Build>;
  /** Makes the next `compile` quick. It rejects where the warm compiler cannot build, and never packages. */
  warmUp(module: Module, jdk: Jdk, operation: Operation): Promise<void>;
  /** Compiles unsaved text, by path, so that saving it costs less. The result reaches no build, and errors are dropped. */
  precompile(texts: Record<string, string>, operation: Operation): Promise<void>;
  /** Has the build tool package the module. `libraries` holds only what the artifact does not bundle. */
  package(module: Module, jdk: Jdk, operation: Operation): Promise<Build>;
  /** The modules' tests. Their dependencies are resolved only once this has been called. */
  tests(operation: Operation): Promise<ModuleTests[]>;
  /** Compiles a module's tests and all that they need. With `whyTool`, the build tool does, and that is said. */
  compileTests(
    module: Module,
    jdk: Jdk,
    operation: Operation,
    options?: { whyTool?: string; declared?: BuildSteps },
  ): Promise<TestBuild>;
  close(): Promise<void>;
}
