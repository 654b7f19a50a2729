import * as v from 'valibot';
import type { FileSet } from './file-set';

export interface ResourceSet extends FileSet {
  /** The folder in the jar: empty, or ending in a slash. */
  target: string;
  /** Whether its files take the place of those with the same names in earlier sets. */
  overwrites: boolean;
  /** A regular expression, if the build tool filters these files. One that matches it is left to the tool. */
  placeholders?: string;
}

export interface ScalaSettings {
  version: string;
  compiler: string[];
  bridge: string;
  /** The bridge's sources, if its jar was built against another patch release and may not link with this one. */
  bridgeSources: string | undefined;
  options: string[];
  /** One of Zinc's orders: Mixed, JavaThenScala or ScalaThenJava. */
  order: string;
  encoding: string;
}

/** Entries of the jar that come from no file, and take the place of resources with their names. */
export interface JarMetadata {
  /** The manifest's main attributes. */
  manifest: Record<string, string> | undefined;
  textFiles: Record<string, string>;
}

/** What dev.sparkloop.compiler.Settings reads. */
export interface CompilerSettings {
  encoding: string | undefined;
  classpath: string[];
  javacOptions: string[];
  processorPath: string[];
  processorNames: string[];
  scala: ScalaSettings | undefined;
  /** The reason for a NeedsBuildTool, should a module with no `scala` turn out to have Scala sources. */
  whyNoScala: string;
  metadata: JarMetadata;
}

/** How the warm compiler makes one module's jar. */
export interface CompileSpec {
  /** The module's id. */
  module: string;
  /** The sibling modules on its class path, in that order. */
  upstream: string[];
  sources: FileSet[];
  resources: ResourceSet[];
  /** The files with the values for filtered resources. */
  filterFiles: string[];
  /** Folders that other tools write to, and that are never read. */
  outputFolders: string[];
  /** Files that annotation processors read once and remember. */
  processorConfigs: FileSet[];
  /** Zinc's jars, if any module of the project has Scala, so that one JVM serves them all. */
  zinc: string[];
  settings: CompilerSettings;
}

/** One relocation of maven-shade-plugin or Gradle's Shadow plugin. dev.sparkloop.compiler.PrefixRule reads it. */
export const PrefixRule = v.object({
  from: v.string(),
  to: v.string(),
  includes: v.array(v.string()),
  excludes: v.array(v.string()),
  isRegex: v.boolean(),
  skipsStrings: v.boolean(),
});
export type PrefixRule = v.InferOutput<typeof PrefixRule>;

/** The rules of sbt-assembly are lines of a Jar Jar rules file. */
export const Relocation = v.variant('syntax', [
  v.object({ syntax: v.literal('prefix'), rules: v.array(PrefixRule) }),
  v.object({ syntax: v.literal('jarjar'), rules: v.array(v.string()) }),
]);
export type Relocation = v.InferOutput<typeof Relocation>;

/** The id of a module's tests is the module's with this at its end. No module's own id ends like that. */
export const TESTS_SUFFIX = '+tests';

/** What a message calls a module, or its tests. */
export function nameOfOutput(id: string): string {
  const name = id.replace(/.*:/, '');
  return name.endsWith(TESTS_SUFFIX) ? `the tests of ${name.slice(0, -TESTS_SUFFIX.length)}` : name;
}

/** The warm compiler cannot build a module. The message completes "The build tool builds it, because". */
export class NeedsBuildTool extends Error {
  constructor(
    readonly module: string,
    reason: string,
    private readonly remedy?: string,
  ) {
    super(reason);
  }

  noticeFor(toolName: string): string {
    const notice = `${toolName} builds ${nameOfOutput(this.module)}, because ${this.message}.`;
    return this.remedy ? `${notice} ${this.remedy}` : notice;
  }
}
