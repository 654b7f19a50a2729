import * as v from 'valibot';
import { TestTask } from '../../tests/test-task';
import { Relocation } from '../compile-spec';
import { Classpath, inBuildOrder, Jar, jarsIn } from '../tool/classpath';
import { FileSetSchema } from '../tool/model-inputs';

// These are the shapes of what our sbt plugin and our Gradle init script write, one file for each module.

const strings = v.array(v.string());
const absent = <Schema extends v.GenericSchema>(
  schema: Schema,
): v.GenericSchema<unknown, v.InferOutput<Schema> | undefined> =>
  v.pipe(
    v.nullish(schema, null),
    v.transform((value) => value ?? undefined),
  );
const jars = v.optional(v.array(Jar), () => []);
const classpath = v.optional(Classpath, () => []);

export const ExportedModule = v.object({
  id: v.string(),
  /** How the tool is told of it on a command line. */
  path: v.string(),
  toolVersion: v.string(),
  directory: v.string(),
  outputFolders: strings,
  /** Without generated files. */
  sources: v.array(FileSetSchema),
  /** Empty where a step makes all of the jar's resources from `resourceRoots`. */
  resources: v.array(FileSetSchema),
  resourceRoots: strings,
  test: v.object({ sourceRoots: strings, resourceRoots: strings }),

  /** Why the dependencies could not be resolved. All that depends on them is then empty. */
  unresolved: absent(v.string()),
  /** Both have the direct siblings at least. */
  compile: classpath,
  runtime: classpath,
  /** The compile class path with what it needs at run time, if that is more. */
  provided: v.optional(Classpath),
  /** Spark's own modules among the dependencies, as group:artifact:version. */
  sparkModules: v.optional(strings, () => []),
  /** Those modules and what they need, resolved without the build's other dependencies. */
  spark: jars,

  javaRelease: absent(v.number()),
  javacOptions: v.optional(strings, () => []),
  /** Absent where javac looks for annotation processors on the class path. */
  processorPath: v.optional(Classpath),
  scala: v.optional(v.object({ version: v.string(), options: strings, order: v.string() })),
  zinc: jars,
  scalaCompiler: jars,
  /** The bridge's jar, and then its sources unless it was built for this very Scala. */
  scalaBridge: jars,
  /** Why those three could not be fetched. */
  toolsFailure: absent(v.string()),

  manifest: v.record(v.string(), v.string()),
  /** A step's `inputs` are files and folders, and null where they are not known. */
  steps: v.array(v.object({ name: v.string(), isGenerator: v.boolean(), inputs: v.nullable(strings) })),
  shading: absent(
    v.object({
      relocation: Relocation,
      relocates: v.boolean(),
      dropsServices: v.boolean(),
      obstacle: absent(v.string()),
    }),
  ),
  /** Why only the tool can build it. */
  obstacle: absent(v.string()),

  /** Set where this describes the tests of that module. Its class paths then lack the module itself. */
  testsOf: absent(v.string()),
  testTasks: v.optional(v.array(TestTask), () => []),
  longLived: v.optional(strings, () => []),
});
export type ExportedModule = v.InferOutput<typeof ExportedModule>;

/** The files that the tool itself finds now, by which `sources` and `resources` are checked. */
export const FoundFiles = v.object({
  sourceFiles: strings,
  resourceFiles: strings,
  /** Whether the build chooses files by code, so that patterns cannot tell whether a new one is among them. */
  hasOwnFilters: v.boolean(),
});
export type FoundFiles = v.InferOutput<typeof FoundFiles>;

export const ExportedReport = v.object({
  modules: v.array(ExportedModule),
  tests: v.optional(v.array(ExportedModule), () => []),
});
export type ExportedReport = v.InferOutput<typeof ExportedReport>;

export const Generated = v.object({
  id: v.string(),
  sources: strings,
  /** Paths by their names in the jar. */
  resources: v.record(v.string(), v.string()),
});

export const Packaged = v.object({ id: v.string(), jar: v.string(), bundle: absent(v.string()) });

/** The folders with a module's classes and resources, and with those of its tests. */
export const CompiledTests = v.object({
  id: v.string(),
  main: strings,
  tests: strings,
  testTasks: v.optional(v.array(TestTask)),
});

export function jarsOf({ modules, tests }: ExportedReport): Jar[] {
  return [...modules, ...tests]
    .flatMap((module) => [
      ...[module.compile, module.runtime, module.provided ?? [], module.processorPath ?? []],
      ...[module.spark, module.zinc, module.scalaCompiler, module.scalaBridge],
    ])
    .flatMap(jarsIn);
}

/** A module and all that must be built before it, in the order of building. */
export function withUpstream({ modules }: ExportedReport, id: string): ExportedModule[] {
  return inBuildOrder(modules, id, ({ compile, runtime }) => [...compile, ...runtime]);
}
