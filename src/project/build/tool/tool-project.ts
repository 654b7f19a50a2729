import { UserError } from '../../../common/errors';
import type { Storage } from '../../../common/paths';
import type { BuildSteps } from '../../config/schema';
import { rememberSourceFolders } from '../../discovery/source-folders';
import type { Jdk } from '../../jdk/jdk';
import {
  type Build,
  type Module,
  type ModuleTests,
  type Operation,
  type Project,
  type ProjectModel,
  requireResolved,
  type TestBuild,
  withSignal,
} from '../../project';
import { NeedsBuildTool } from '../compile-spec';
import { Serial } from '../serial';
import { WarmBuilder } from '../steps/warm-builder';
import { type CachedModel, ModelCache } from './model-cache';
import { Packager } from './packager';
import { testsIn } from './test-outputs';
import type { ToolAdapter, ToolBuild, ToolRequest } from './tool-build';
import { ToolTestCompiler } from './tool-test-compiler';

/** A project that a build tool describes, and that the warm compiler builds wherever it can. */
export class ToolProject<Report> implements Project {
  private readonly toolRuns = new Serial();
  private readonly models: ModelCache<Report>;
  private readonly packager: Packager;
  private readonly testCompiler: ToolTestCompiler;
  private readonly warm: WarmBuilder;
  private readonly running = new Set<AbortController>();
  private readonly builds = new WeakMap<CachedModel<Report>, ToolBuild>();
  private lastKey: string | undefined;
  private closed = false;

  /** Nothing is read or started until the project is first asked for something. `cache` is for this tool alone. */
  constructor(
    private readonly tool: ToolAdapter<Report>,
    private readonly root: string,
    private readonly storage: Storage,
    cache: string,
  ) {
    this.models = new ModelCache(tool, cache);
    this.packager = new Packager(tool.name, this.toolRuns, cache);
    this.testCompiler = new ToolTestCompiler(tool.name, this.toolRuns);
    this.warm = new WarmBuilder(tool.name, root, { ...storage, cache }, this.packager, this.toolRuns);
  }

  model(operation: Operation, suffices = isResolved): Promise<ProjectModel> {
    return this.untilClosed(
      operation,
      async (operation) => (await this.current(operation, undefined, ({ model }) => suffices(model))).model,
    );
  }

  compile(module: Module, jdk: Jdk, operation: Operation, declared: BuildSteps = {}): Promise<Build> {
    return this.withBuild(module, jdk, operation, async (build, request) => {
      try {
        return await this.warm.build(build, request, declared);
      } catch (error) {
        if (!(error instanceof NeedsBuildTool)) throw error;
        request.operation.notice(error.noticeFor(this.tool.name));
        return this.warm.packageForRun(build, request);
      }
    });
  }

  warmUp(module: Module, jdk: Jdk, operation: Operation): Promise<void> {
    return this.withBuild(module, jdk, operation, (build, request) => this.warm.warmUp(build, request));
  }

  precompile(texts: Record<string, string>, operation: Operation): Promise<void> {
    return this.untilClosed(operation, (operation) => this.warm.precompile(texts, operation));
  }

  package(module: Module, jdk: Jdk, operation: Operation): Promise<Build> {
    return this.withBuild(module, jdk, operation, (build, request) =>
      this.packager.package(build, request, { bundles: true }),
    );
  }

  tests(operation: Operation): Promise<ModuleTests[]> {
    return this.untilClosed(operation, async (operation) => {
      const areResolved = (build: ToolBuild): boolean => testsIn(build).every(({ failure }) => !failure);
      return testsIn(await this.current(operation, undefined, areResolved, true));
    });
  }

  compileTests(
    module: Module,
    jdk: Jdk,
    operation: Operation,
    { whyTool, declared = {} }: { whyTool?: string; declared?: BuildSteps } = {},
  ): Promise<TestBuild> {
    const work = async (build: ToolBuild, request: ToolRequest): Promise<TestBuild> => {
      try {
        if (whyTool !== undefined) throw new NeedsBuildTool(module.id, whyTool);
        return await this.warm.buildTests(build, request, declared);
      } catch (error) {
        if (!(error instanceof NeedsBuildTool)) throw error;
        request.operation.notice(error.noticeFor(this.tool.name));
        return this.testCompiler.compile(build, request);
      }
    };
    return this.withBuild(module, jdk, operation, work, true);
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const work of this.running) work.abort();
    await Promise.all([this.models.close(), this.warm.close(), this.toolRuns.run(() => undefined)]);
    await this.tool.close?.();
  }

  private async current(
    operation: Operation,
    jdk: Jdk | undefined,
    suffices: (build: ToolBuild) => boolean,
    withTests = false,
  ): Promise<ToolBuild> {
    const cached = await this.models.get(operation, jdk, (known) => suffices(this.buildOf(known)), withTests);
    const build = this.buildOf(cached);
    if (this.lastKey !== cached.key)
      rememberSourceFolders(this.root, this.storage, build.model, cached.inputs.files);
    this.lastKey = cached.key;
    return build;
  }

  private buildOf(cached: CachedModel<Report>): ToolBuild {
    const build = this.builds.get(cached) ?? this.tool.buildOf(cached.report, cached.key);
    this.builds.set(cached, build);
    return build;
  }

  /** Gives the work a build in which this module's dependencies are resolved, even if those of others are not. */
  private withBuild<Result>(
    { id }: Module,
    jdk: Jdk,
    operation: Operation,
    work: (build: ToolBuild, request: ToolRequest) => Promise<Result>,
    withTests = false,
  ): Promise<Result> {
    return this.untilClosed(operation, async (operation) => {
      const within = ({ modules }: ProjectModel): Module | undefined =>
        modules.find((module) => module.id === id);
      const build = await this.current(operation, jdk, ({ model }) => !within(model)?.failure, withTests);
      const module = within(build.model);
      if (!module)
        throw new UserError(`The project no longer has the module ${id}.`, {
          remedy: 'Start the job again.',
        });
      requireResolved(module);
      return work(build, { id, jdk, operation });
    });
  }

  /** Gives the work an operation that is also aborted when the project closes. */
  private async untilClosed<T>(operation: Operation, work: (operation: Operation) => Promise<T>): Promise<T> {
    const controller = new AbortController();
    const abort = (): void => controller.abort(operation.signal.reason);
    if (this.closed || operation.signal.aborted) abort();
    operation.signal.addEventListener('abort', abort);
    this.running.add(controller);
    try {
      return await work(withSignal(operation, controller.signal));
    } finally {
      this.running.delete(controller);
      operation.signal.removeEventListener('abort', abort);
    }
  }
}

function isResolved({ modules }: ProjectModel): boolean {
  return modules.every(({ failure }) => !failure);
}
