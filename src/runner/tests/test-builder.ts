import { mkdirSync } from 'node:fs';
import { basename } from 'node:path';
import { type Problem, UserError } from '../../common/errors';
import { chooseJdks } from '../../project/jdk/choose';
import { findJdks } from '../../project/jdk/find';
import type { Jdk } from '../../project/jdk/jdk';
import type { ModuleTests, Operation, Project } from '../../project/project';
import { scanner } from '../../project/build/file-set';
import { SourceSuites } from '../../project/tests/source-suites';
import type { TestFilter } from '../../project/tests/test-filter';
import type { TestTask } from '../../project/tests/test-task';
import type { DriverSpec } from '../local/driver';
import { ClassFolders, type Versions } from './class-folders';
import { CLASSPATH_PROPERTY, type FactCache, ProjectClasses } from './project-classes';
import { sparkAmong, testDriver } from './test-driver';

/** One module's tests, compiled and in their folders. */
export interface BuiltTests {
  tests: ModuleTests;
  tasks: { task: TestTask; driver: DriverSpec }[];
  classes: ProjectClasses;
  folders: ClassFolders;
  warnings: Problem[];
  /** The source of each class that the tests' sources declare. */
  sources: Map<string, string>;
  /** The tool's own folders, in class path order, if it has compiled the tests. A new JVM then uses those. */
  toolFolders: string[] | undefined;
  /** Why no warm JVM would do for these tests. */
  whyNewJvm: string | undefined;
}

export interface BuildOptions {
  /** All is to be as under the build tool, so the tool compiles. */
  isFresh?: boolean;
  /** Hears of the likeliest JVM before the compile, so that it can start meanwhile. */
  onDriver?: (driver: DriverSpec) => void;
}

/** These define their mocks in class loaders of their own, or rewrite classes for good. */
const NEEDS_FLAT_CLASSPATH = /^(?:mockito-(?:all|core)-1\.|powermock-core-|jmockit-)/;

/** Finds the modules that have tests, and compiles those. Its folders serve one caller at a time. */
export class TestBuilder {
  readonly suites = new SourceSuites();
  private readonly folders: ClassFolders;
  private readonly facts: FactCache = new Map();

  constructor(
    private readonly project: Project,
    cache: string,
  ) {
    this.folders = new ClassFolders(cache);
  }

  /** The modules in whose sources a filter finds a class. If one finds none, it may name a generated class. */
  async modulesFor(filters: TestFilter[], operation: Operation): Promise<ModuleTests[]> {
    const all = (await this.project.tests(operation)).filter((tests) =>
      rootsOf(tests).some((directory) => scanner({ directory, includes: [], excludes: [] }, [])().length > 0),
    );
    const classes = all.map((tests) =>
      filters.length > 0 && all.length > 1 ? this.suites.classesIn(rootsOf(tests)) : [],
    );
    const holders = filters.map((filter) =>
      all.filter((_, index) => classes[index]?.some(({ name, file }) => filter.takes(name, file))),
    );
    const isSure = filters.length > 0 && holders.every((modules) => modules.length > 0);
    return isSure ? all.filter((tests) => holders.flat().includes(tests)) : all;
  }

  async build(
    tests: ModuleTests,
    filters: TestFilter[],
    operation: Operation,
    { isFresh, onDriver }: BuildOptions,
  ): Promise<BuiltTests> {
    if (tests.failure) throw new UserError(tests.failure.message, tests.failure);
    const { module, buildFolder } = tests;
    const releases = [module.javaRelease, tests.javaRelease].filter((release) => release !== undefined);
    const { compile, run } = chooseJdks(await findJdks(operation.caller), {
      javaRelease: releases.length > 0 ? Math.max(...releases) : undefined,
      spark: sparkAmong(tests),
    });
    // Tests often put their files there.
    if (buildFolder !== undefined) mkdirSync(buildFolder, { recursive: true });
    const driverFor = (task: TestTask): DriverSpec =>
      testDriver(tests, task, run, operation.caller.env, this.folders);
    const declared = this.suites.classesIn(rootsOf(tests));
    const taken = declared.filter(
      ({ name, file }) => filters.length === 0 || filters.some((filter) => filter.takes(name, file)),
    );
    const mocking = tests.jars
      .map(({ file }) => basename(file))
      .find((name) => NEEDS_FLAT_CLASSPATH.test(name));
    // Where a build has two tasks, the second is ScalaTest's.
    const likeliest = tests.tasks.at(taken.some(({ file }) => file.endsWith('.scala')) ? -1 : 0);
    if (likeliest && likeliest.obstacle === undefined && mocking === undefined)
      onDriver?.(driverFor(likeliest));

    let compiled = await this.compile(
      tests,
      compile,
      operation,
      isFresh ? 'a fresh run was asked for' : undefined,
    );
    const named = compiled.classes.layoutNamedBy(taken.map(({ name }) => name));
    if (named[0] !== undefined && !compiled.toolFolders)
      compiled = await this.compile(tests, compile, operation, `a test names ${named[0]}`);
    const readsClasspath = named.includes(CLASSPATH_PROPERTY)
      ? `a test reads ${CLASSPATH_PROPERTY}`
      : undefined;
    return {
      ...compiled,
      tests,
      tasks: (compiled.tasks ?? tests.tasks).map((task) => ({ task, driver: driverFor(task) })),
      folders: this.folders,
      whyNewJvm: mocking === undefined ? readsClasspath : `${mocking} needs a flat class path`,
      sources: new Map(declared.map(({ name, file }) => [name, file])),
    };
  }

  close(): void {
    this.folders.close();
  }

  private async compile(
    { module, outputs }: ModuleTests,
    jdk: Jdk,
    operation: Operation,
    whyTool?: string,
  ): Promise<Pick<BuiltTests, 'classes' | 'warnings' | 'toolFolders'> & { tasks: TestTask[] | undefined }> {
    const build = await this.project.compileTests(module, jdk, operation, { whyTool });
    try {
      const versions: [string, Versions][] = [];
      for (const { id } of outputs)
        versions.push([id, await this.folders.update(id, build.outputs.get(id) ?? [])]);
      const classes = new ProjectClasses(versions, this.folders, this.facts);
      const toolFolders = build.isByTool && outputs.flatMap(({ id }) => build.outputs.get(id) ?? []);
      return { classes, toolFolders, tasks: build.tasks, warnings: build.warnings };
    } finally {
      build.release();
    }
  }
}

export function rootsOf({ module }: ModuleTests): string[] {
  return module.sourceSets.test?.sourceRoots ?? [];
}
