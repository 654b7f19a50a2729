import type { Caller } from '../../common/environment';
import type { Storage } from '../../common/paths';
import type { Installation } from '../build/tool/programs';
import type { Project } from '../project';

/**
 * A build tool, such as Maven. Each has a folder beside this file and a line in build-tools.ts. The CLI and the
 * extension load that table when they start, so a tool imports the code behind `open` only when it is called.
 */
export interface BuildTool {
  /** Its name in sparkloop.json and on the command line. */
  readonly id: string;
  readonly wording: Wording;
  /** The names of the files that make a folder one of this tool's projects or modules. */
  readonly buildFiles: readonly string[];
  /** Globs, from the project's root, for the files that define the build. Saving one reruns a watched job. */
  readonly watchedInputs: readonly string[];
  /** The names of the folders that the tool writes to. */
  readonly outputFolders: readonly string[];
  /** More such names, which are so common that they mean output only right in one of this tool's modules. */
  readonly outputFoldersInModules?: readonly string[];
  /** Matches the path of a jar where the tool puts what it packages, and not where a build copies libraries. */
  readonly packagedJar: RegExp;
  /** The names of the folders whose sources belong to the build itself, and are no jobs. */
  readonly definitionFolders?: readonly string[];
  /** Where Sparkloop can fetch the tool for a user who has none. */
  readonly download?: ToolDownload;
  /**
   * The folders of the modules that a build file lists. This reads the file's text and does not start the tool,
   * because the result decides in which folder the tool is started.
   */
  modulesListedIn(buildFile: string): string[];
  /**
   * For a tool whose build is a program, and so cannot be read as a list: whether a folder looks like a module of
   * the build in `root`. This only groups folders into projects. What is built is always asked of the tool.
   */
  isModuleOf?(folder: string, root: string): boolean;
  /** False if the module's build files show that it compiles no Scala. */
  mayCompileScala?(module: string): boolean;
  /** Finds the program that would build this project. Throws a UserError that says how to install it. */
  locate(root: string, caller: Caller): Installation;
  /** Gives the project's model, and compiles and packages it. Nothing is started until one of those is asked for. */
  open(root: string, storage: Storage): Promise<Project>;
}

export interface ToolDownload {
  version: string;
  /** The archive, and the environment variable that names a copy of it. */
  url: string;
  urlVariable: string;
  sha512: string;
}

/** The parts of messages that differ between build tools. The examples are Maven's. */
export interface Wording {
  /** "Maven" */
  name: string;
  /** The file in which a user adds a dependency: "pom.xml". */
  buildFile: string;
  /** The build's definition, within a sentence: "the pom". */
  build: string;
  /** What marks a dependency that the cluster supplies: 'the scope "provided"'. */
  providedScope: string;
  /** What marks one that goes with the job: 'the scope "compile"'. */
  bundledScope: string;
  /** What relocates a library: "the shade plugin". */
  shadingPlugin: string;
  /** The setting for the Java release that classes are compiled for: "maven.compiler.release". */
  javaReleaseSetting: string;
  /** The command that lists the resolved dependencies: "mvn dependency:tree". */
  dependencyTreeCommand: string;
  /** The remedy for a Scala file in a module that runs no Scala compiler. */
  addScalaCompiler: string;
  /** The remedies for a source file that is in no module's source folders. */
  addSourceFolder: Record<'java' | 'scala', string>;
}

/** The build tool of the projects that `sparkloop new` makes. */
export interface DefaultBuildTool extends BuildTool {
  /** Copies an example's build files to `root`, and names the project after that folder. */
  copyBuildFiles(example: string, root: string): Promise<void>;
}
