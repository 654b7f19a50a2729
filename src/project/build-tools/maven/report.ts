import * as v from 'valibot';
import { Classpath, inBuildOrder, type Jar, jarsIn } from '../../build/tool/classpath';

// These are the shapes of what dev.sparkloop.maven writes.

const strings = v.array(v.string());

export interface Element {
  name: string;
  value: string;
  /** The values of its attributes. */
  attributes: string[];
  children: Element[];
}
const Element: v.GenericSchema<Element> = v.object({
  name: v.string(),
  value: v.string(),
  attributes: strings,
  children: v.array(v.lazy(() => Element)),
});

const PluginExecution = v.object({
  /** The plugin's artifactId. */
  plugin: v.string(),
  version: v.nullish(v.string()),
  id: v.string(),
  goal: v.string(),
  /** Null where the pom leaves it to the plugin. */
  phase: v.nullable(v.string()),
  configuration: Element,
});
export type PluginExecution = v.InferOutput<typeof PluginExecution>;

export const MavenFailure = v.object({
  message: v.string(),
  /** groupId:artifactId:version of what could not be resolved. */
  missing: strings,
  /** The home of Maven's JVM, where it refused a repository's certificate. */
  distrustingJdk: v.optional(v.string()),
  pom: v.optional(v.string()),
  line: v.optional(v.number()),
  column: v.optional(v.number()),
});
export type MavenFailure = v.InferOutput<typeof MavenFailure>;

const Resource = v.object({
  directory: v.string(),
  targetPath: v.nullable(v.string()),
  filtering: v.boolean(),
  includes: strings,
  excludes: strings,
});
export type Resource = v.InferOutput<typeof Resource>;

const ScalaTools = v.object({
  version: v.string(),
  zinc: Classpath,
  compiler: Classpath,
  /** The bridge's jar, and then its sources unless it was built for this very Scala. */
  bridge: Classpath,
  plugins: Classpath,
});

const Tests = v.object({
  classpath: v.optional(Classpath, () => []),
  /** What Surefire adds to the class path. */
  launcher: v.optional(Classpath, () => []),
  longLived: v.optional(strings, () => []),
  userProperties: v.record(v.string(), v.string()),
  localRepository: v.string(),
  failure: v.optional(MavenFailure),
});
export type MavenTests = v.InferOutput<typeof Tests>;

const MavenModule = v.object({
  id: v.string(),
  version: v.string(),
  name: v.string(),
  organization: v.nullable(v.string()),
  packaging: v.string(),
  pom: v.string(),
  buildDirectory: v.string(),
  outputDirectory: v.string(),
  testOutputDirectory: v.optional(v.string(), ''),
  finalName: v.string(),
  sourceRoots: strings,
  resources: v.array(Resource),
  testSourceRoots: v.optional(strings, () => []),
  testResources: v.optional(v.array(Resource), () => []),
  filters: strings,
  properties: v.record(v.string(), v.string()),
  executions: v.array(PluginExecution),
  unresolved: v.optional(MavenFailure),
  tests: v.optional(Tests),
  dependencies: v.optional(
    v.object({
      compile: Classpath,
      libraries: Classpath,
      provided: Classpath,
      spark: v.nullable(
        v.object({ version: v.string(), scalaBinaryVersion: v.string(), classpath: Classpath }),
      ),
    }),
    () => ({ compile: [], libraries: [], provided: [], spark: null }),
  ),
  tools: v.optional(
    v.object({
      processors: v.optional(Classpath, () => []),
      scala: v.nullish(ScalaTools),
      processorsFailure: v.optional(MavenFailure),
      scalaFailure: v.optional(MavenFailure),
    }),
    () => ({}),
  ),
});
export type MavenModule = v.InferOutput<typeof MavenModule>;

export const ModelReport = v.object({
  mavenVersion: v.string(),
  /** The poms, settings and other files that the model depends on. */
  inputs: strings,
  /** Each after those that it depends on. */
  modules: v.array(MavenModule),
});
export type ModelReport = v.InferOutput<typeof ModelReport>;

export const Fetched = v.union([v.object({ jars: Classpath }), v.object({ failure: MavenFailure })]);
export type Fetched = v.InferOutput<typeof Fetched>;

const BuiltModule = v.object({
  id: v.string(),
  /** With those that generators have added. */
  sourceRoots: strings,
  /** By classifier, which is empty for the main artifact. */
  jars: v.record(v.string(), v.string()),
  /** What the shade and assembly plugins wrote, oldest first. */
  bundles: strings,
});
export type BuiltModule = v.InferOutput<typeof BuiltModule>;

export const Outcome = v.object({ failures: v.array(MavenFailure), modules: v.array(BuiltModule) });
export type Outcome = v.InferOutput<typeof Outcome>;

export function jarsOf({ modules }: ModelReport): Jar[] {
  return modules
    .flatMap(
      ({ dependencies: { compile, libraries, provided, spark }, tools: { processors, scala }, tests }) => [
        ...(tests ? [tests.classpath, tests.launcher] : []),
        ...[compile, libraries, provided, spark?.classpath ?? [], processors],
        ...(scala ? [scala.zinc, scala.compiler, scala.bridge, scala.plugins] : []),
      ],
    )
    .flatMap(jarsIn);
}

/** A module and all that must be built before it, in the order of building. */
export function withUpstream({ modules }: ModelReport, id: string): MavenModule[] {
  return inBuildOrder(modules, id, ({ dependencies }) => [
    ...dependencies.compile,
    ...dependencies.libraries,
  ]);
}
