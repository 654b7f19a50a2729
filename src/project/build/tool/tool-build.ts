import type * as v from 'valibot';
import type { Caller } from '../../../common/environment';
import type { Problem } from '../../../common/errors';
import type { Jdk } from '../../jdk/jdk';
import type { ModuleTests, Operation, ProjectModel, TestBuild } from '../../project';
import type { CompileSpec, Relocation } from '../compile-spec';
import type { FileSet } from '../file-set';
import type { Classpath, Jar } from './classpath';
import type { InputsToRecord } from './model-inputs';

/** What a build tool supplies, for `ToolProject` to make a `Project` of it. `Report` is the tool's own model. */
export interface ToolAdapter<Report> {
  /** "Maven" */
  readonly name: string;
  readonly schema: v.GenericSchema<unknown, Report>;
  /** The program that builds the project for this caller. */
  locate(caller: Caller): string;
  /** Starts the tool and asks it about the project. Only `withTests` makes it resolve what tests need. */
  describe(
    jdk: Jdk,
    operation: Operation,
    withTests: boolean,
  ): Promise<{ report: Report; inputs: InputsToRecord }>;
  jarsOf(report: Report): Jar[];
  /** False if the tool could not fetch something for the warm compiler. The report is then not kept on disk. */
  isComplete(report: Report): boolean;
  /** `key` changes whenever the report or one of its inputs does. */
  buildOf(report: Report, key: string): ToolBuild;
  close?(): Promise<void>;
}

/** A project's build, as one report describes it. Modules are named by their ids. */
export interface ToolBuild {
  readonly key: string;
  readonly model: ProjectModel;
  /** A module and all that must be built before it, in the order of building. */
  withUpstream(id: string): string[];
  /** What the module's jobs need beside their own jar and Spark. */
  librariesOf(id: string): Classpath;
  /** Throws NeedsBuildTool where the warm compiler's jar would differ from the tool's. */
  planFor(id: string, jdk: Jdk): ModulePlan;
  /** Undefined if the module's jar does not bundle its libraries. */
  shadingOf(id: string): Shading | undefined;
  /** Has the tool run these steps and filter resources, for a module and those before it. It compiles nothing. */
  generate(request: ToolRequest, steps: string[]): Promise<Map<string, GeneratedFiles>>;
  /** With `bundles` false the tool may leave out the jar that bundles the libraries. */
  package(request: ToolRequest, bundles: boolean): Promise<ToolJars>;
  /** The files that packaging reads, or undefined where a step may read others. */
  packageInputs(id: string): string[] | undefined;
  /** Undefined unless the report was made with tests. */
  testsOf(id: string): ToolTests | undefined;
  /** As `planFor`, for the module's tests. The spec's `upstream` is left to the caller. */
  testPlanFor(id: string, jdk: Jdk): ModulePlan;
  /** Has the tool compile a module's tests and all that they need. */
  compileTests(request: ToolRequest, outputs: string[]): Promise<Omit<TestBuild, 'release'>>;
}

/** A module's tests, as its tool describes them. */
export interface ToolTests extends Omit<ModuleTests, 'module' | 'outputs' | 'jars'> {
  /** Without the module itself. A sibling with the classifier TESTS_CLASSIFIER stands for that module's tests. */
  classpath: Classpath;
}

/** Who wants which module built, and with which JDK. */
export interface ToolRequest {
  id: string;
  jdk: Jdk;
  operation: Operation;
}

export interface ModulePlan {
  spec: CompileSpec;
  steps: BuildStep[];
}

/** A plugin or task that the warm compiler does not do in the tool's place. */
export interface BuildStep {
  /** "avro-maven-plugin:schema" */
  name: string;
  /** True for a step that is known to do nothing but write sources and resources before the compiler runs. */
  isGenerator: boolean;
  /** False for one that surely runs after the compiler. */
  mayRunFirst: boolean;
  /** The files that it reads, as far as they are known. */
  inputs: FileSet[];
  hasOtherInputs: boolean;
}

/** What a tool left for one module after `generate`. */
export interface GeneratedFiles {
  /** Folders with Java and Scala sources that the module's CompileSpec does not have. */
  sources: FileSet[];
  /** Paths by their names in the jar. Plain copies of the module's own resources may be among them. */
  resources: Map<string, string>;
}

/** How a module's jar is merged with its libraries. */
export interface Shading {
  /** The rules for the project's own classes. */
  relocation: Relocation;
  /** Whether any rule moves classes, be it only those of a library. */
  relocates: boolean;
  /** Whether the jar gets none of the files in META-INF/services. */
  dropsServices: boolean;
  /** Why no kept jar can stand in for the libraries, such as "its shaded jar is minimised". */
  obstacle?: string;
}

/** What a tool packaged. The files are in its output folders, where its next run may change them. */
export interface ToolJars {
  artifact: string;
  /** Whether the artifact may hold libraries. */
  mayBundle: boolean;
  /** The jar that Spring Boot repackaged, in which only Boot's launcher finds the classes. */
  bootJar?: string;
  siblingJar(module: string, classifier: string): string | undefined;
  /** For each module, the jar or folder with its classes and resources, before any shading. */
  outputs: Map<string, string>;
  warnings: Problem[];
}
