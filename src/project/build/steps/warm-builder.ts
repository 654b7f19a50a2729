import { UserError } from '../../../common/errors';
import type { Storage } from '../../../common/paths';
import type { BuildSteps } from '../../config/schema';
import { type Build, BuildError, type Operation, type TestBuild } from '../../project';
import { type CompileSpec, NeedsBuildTool } from '../compile-spec';
import { filteredFilesOf } from '../module-files';
import type { Serial } from '../serial';
import type { Packager } from '../tool/packager';
import { ownerOf, testOutputsOf, testsIdOf } from '../tool/test-outputs';
import type { ModulePlan, ToolBuild, ToolRequest } from '../tool/tool-build';
import { type Compiled, type JarTools, WarmCompiler } from '../warm-compiler';
import { Generators } from './generators';
import { shadingMatters } from './service-files';
import { ShadedBuilds } from './shaded-builds';
import { asDeclared } from './steps';
import { comparisonWith, type Verdict, Verdicts } from './trial';

const DECLARE_INPUTS =
  'List its inputs under "buildSteps" in sparkloop.json, or mark it as "harmless" there.';
const DECLARE_HARMLESS =
  'If jobs do not need that, mark it as "harmless" under "buildSteps" in sparkloop.json.';
const DECLARE_HARMLESS_TO_TESTS = DECLARE_HARMLESS.replace('jobs', 'tests');

/** One build of one module. */
interface Work {
  build: ToolBuild;
  request: ToolRequest;
  /** The module's plan comes last, after those of the modules that it needs. */
  plans: ModulePlan[];
}

/** Builds a module in the warm compiler, and runs a step of the build tool only when that step's inputs change. */
export class WarmBuilder {
  private readonly compiler: WarmCompiler;
  private readonly generators: Generators;
  private readonly verdicts: Verdicts;
  private readonly shaded: ShadedBuilds;
  private readonly plans = new WeakMap<ToolBuild, Map<string, ModulePlan>>();
  private readonly failedToShade = new WeakSet<ToolBuild>();

  constructor(
    private readonly toolName: string,
    private readonly root: string,
    storage: Storage,
    private readonly packager: Packager,
    toolRuns: Serial,
  ) {
    this.compiler = new WarmCompiler(storage);
    this.generators = new Generators(toolName, toolRuns, storage.cache);
    this.verdicts = new Verdicts(storage.cache);
    this.shaded = new ShadedBuilds(storage.cache);
  }

  /** Throws NeedsBuildTool where the result would differ from the tool's. */
  async build(build: ToolBuild, request: ToolRequest, declared: BuildSteps): Promise<Build> {
    const plans = this.plansFor(build, request).map((plan) => asDeclared(plan, declared, this.root));
    const work = { build, request, plans };
    const verdict = await this.verdictOn(work);
    if (!('kind' in verdict)) return verdict;
    const running = this.runningPlans(work, verdict);
    const saveTimes = build.shadingOf(request.id) && this.generators.saveTimes(plans);
    const compiled = await this.compile({ build, request, plans: running });
    const shaded = await this.shade(work, compiled, saveTimes).catch((error: unknown) => {
      compiled.release();
      throw error;
    });
    if (!shaded) return sideBySide(build, request.id, compiled);
    compiled.release();
    return shaded;
  }

  /** Compiles a module's tests, and the modules and tests that they need. Throws NeedsBuildTool as `build` does. */
  async buildTests(build: ToolBuild, request: ToolRequest, declared: BuildSteps): Promise<TestBuild> {
    const outputs = testOutputsOf(build, request.id).map(ownerOf);
    const tests = outputs
      .filter(({ isTest }) => isTest)
      .map(({ id }) => this.testPlanFor(build, { ...request, id }))
      .sort((a, b) => a.spec.upstream.length - b.spec.upstream.length)
      .map((plan) => withoutSteps(asDeclared(plan, declared, this.root)));
    const specs = new Map<string, CompileSpec>();
    for (const { id, isTest } of outputs) {
      if (isTest || specs.has(id)) continue;
      const own = { ...request, id };
      const plans = this.plansFor(build, own).map((plan) => asDeclared(plan, declared, this.root));
      const work = { build, request: own, plans };
      const running = this.runningPlans(work, await this.verdictWithoutBuild(work));
      for (const spec of await this.generators.run(build, own, running))
        if (!specs.has(spec.module)) specs.set(spec.module, spec);
    }
    const all = [...specs.values(), ...tests];
    const { jars, warnings, release } = await this.compiler.compile(all, request.jdk, request.operation);
    return { outputs: new Map([...jars].map(([id, jar]) => [id, [jar]])), warnings, release };
  }

  /** Has the tool build for a warm run. It makes the shaded jar only if a job could tell the difference. */
  async packageForRun(build: ToolBuild, request: ToolRequest): Promise<Build> {
    return this.packager.package(build, request, { bundles: await shadingMatters(build, request.id, []) });
  }

  /** Makes the next build quick, and never starts the tool. */
  async warmUp(build: ToolBuild, request: ToolRequest): Promise<void> {
    const specs = this.generators.lastKept(this.plansFor(build, request));
    if (!specs) throw new NeedsBuildTool(request.id, 'its generators have not run yet');
    (await this.compiler.compile(specs, request.jdk, request.operation)).release();
  }

  precompile(texts: Record<string, string>, operation: Operation): Promise<void> {
    return this.compiler.precompile(texts, operation);
  }

  close(): Promise<void> {
    return this.compiler.close();
  }

  private plansFor(build: ToolBuild, { id, jdk }: ToolRequest): ModulePlan[] {
    return build
      .withUpstream(id)
      .map((module) => this.once(build, `${module} ${jdk.major}`, () => build.planFor(module, jdk)));
  }

  private testPlanFor(build: ToolBuild, { id, jdk }: ToolRequest): ModulePlan {
    return this.once(build, `${testsIdOf(id)} ${jdk.major}`, () => {
      const { spec, steps } = build.testPlanFor(id, jdk);
      return { spec: { ...spec, upstream: testOutputsOf(build, id).slice(1) }, steps };
    });
  }

  /** The same plan is given each time, so that the compiler knows it again. */
  private once(build: ToolBuild, key: string, make: () => ModulePlan): ModulePlan {
    const known = this.plans.get(build) ?? new Map<string, ModulePlan>();
    const plan = known.get(key) ?? make();
    this.plans.set(build, known.set(key, plan));
    return plan;
  }

  /** The plans with the steps that the tool must run first. Throws NeedsBuildTool if it must do more. */
  private runningPlans({ request, plans }: Work, verdict: Verdict): ModulePlan[] {
    if (verdict.kind === 'tool') {
      const change = verdict.entry === undefined ? 'what is compiled' : verdict.entry;
      throw new NeedsBuildTool(request.id, `${unknownSteps(plans)} changes ${change}`, DECLARE_HARMLESS);
    }
    const running = withRunningSteps(plans, verdict.kind);
    const always = namesOf(running, ({ hasOtherInputs }) => hasOtherInputs);
    if (always) {
      request.operation.notice(
        `${this.toolName} runs ${always} for each build, because what that reads is not known. ${DECLARE_INPUTS}`,
      );
    }
    return running;
  }

  /** Tests have no use for the jar that a trial leaves, since it may be shaded. */
  private async verdictWithoutBuild(work: Work): Promise<Verdict> {
    const first = await this.verdictOn(work);
    if ('kind' in first) return first;
    first.release();
    const { build, request, plans } = work;
    return this.verdicts.get(request.id, this.verdicts.keysFor(build, request, plans)) ?? { kind: 'tool' };
  }

  private async compile({ build, request, plans }: Work): Promise<Compiled> {
    const specs = await this.generators.run(build, request, plans);
    return this.compiler.compile(specs, request.jdk, request.operation);
  }

  private toolsFor({ request, plans }: Work): JarTools {
    return this.compiler.jarTools(request.id, plans[0]?.spec.zinc ?? [], request.jdk, request.operation);
  }

  /** Tries the unknown steps if they have no verdict yet. The result of that trial is the tool's own build. */
  private async verdictOn(work: Work): Promise<Verdict | Build> {
    const { build, request, plans } = work;
    if (!unknownSteps(plans)) return { kind: 'skip' };
    const keyFor = this.verdicts.keysFor(build, request, plans);
    const known = this.verdicts.get(request.id, keyFor);
    if (known) return known;

    request.operation.notice(
      `${this.toolName} builds this time, to see whether ${unknownSteps(plans)} changes the jar.`,
    );
    const saveTimes = this.generators.saveTimes(plans);
    let compare: Awaited<ReturnType<typeof comparisonWith>> | undefined;
    const bundles = await shadingMatters(build, request.id, []);
    const packaged = await this.packager.package(build, request, {
      bundles,
      inspect: async (jars) => void (compare = await comparisonWith(jars, build, this.toolsFor(work))),
    });
    try {
      const verdict = compare && (await this.tryWarmBuilds(work, compare));
      // A step that writes among the sources looks like a save. It gets no verdict, and so it always runs.
      const isUndisturbed = (): boolean => saveTimes === this.generators.saveTimes(plans);
      if (!verdict || !isUndisturbed()) return packaged;
      this.verdicts.set(request.id, keyFor(verdict.kind), verdict);
      const shading = bundles ? build.shadingOf(request.id) : undefined;
      // The tool has just made the shaded jar, so the next edit need not have it made again.
      if (shading && shading.obstacle === undefined && verdict.kind !== 'tool') {
        const compiled = await this.compile({ ...work, plans: withRunningSteps(plans, verdict.kind) });
        const shadingRequest = { build, id: request.id, shading, compiled, tools: this.toolsFor(work) };
        if (isUndisturbed()) await this.shaded.learn(shadingRequest, packaged).finally(compiled.release);
        else compiled.release();
      }
      return packaged;
    } catch (error) {
      packaged.release();
      throw error;
    }
  }

  private async tryWarmBuilds(
    work: Work,
    compare: (ours: Map<string, string>) => Promise<string | undefined>,
  ): Promise<Verdict> {
    const mayGenerate = namesOf(
      work.plans,
      (step) => !step.isGenerator && step.mayRunFirst && step.hasOtherInputs,
    );
    let entry: string | undefined;
    for (const kind of mayGenerate ? (['skip', 'generate'] as const) : (['skip'] as const)) {
      try {
        const { jars, release } = await this.compile({ ...work, plans: withRunningSteps(work.plans, kind) });
        entry = await compare(jars).finally(release);
        if (entry === undefined) return { kind };
      } catch (error) {
        if (!(error instanceof UserError || error instanceof NeedsBuildTool)) throw error;
      }
    }
    return { kind: 'tool', entry };
  }

  /** Undefined where the module's jar and its libraries, side by side, will do. */
  private async shade(
    work: Work,
    compiled: Compiled,
    saveTimes: string | undefined,
  ): Promise<Build | undefined> {
    const { build, request, plans } = work;
    const { id, operation } = request;
    if (!(await shadingMatters(build, id, compiled.resources))) return undefined;
    const shading = build.shadingOf(id);
    const rules = JSON.stringify(shading?.relocation);
    const other = build
      .withUpstream(id)
      .find(
        (module) =>
          build.shadingOf(module)?.relocates && JSON.stringify(build.shadingOf(module)?.relocation) !== rules,
      );
    if (!shading || other !== undefined)
      throw new NeedsBuildTool(id, `it uses the shaded jar of ${other ?? 'another module'}`);
    if (shading.obstacle !== undefined) throw new NeedsBuildTool(id, shading.obstacle);

    const shadingRequest = { build, id, shading, compiled, tools: this.toolsFor(work) };
    const reused = await this.shaded.reuse(shadingRequest);
    if (reused) return reused;
    const packaged = await this.packageShaded(work, shading.relocates);
    if (!packaged) {
      operation.notice(
        `${this.toolName} could not make the shaded jar, so the job runs with its libraries side by side. Run jar shows why.`,
      );
      return undefined;
    }
    // After a save meanwhile the two jars are of different sources, and the tool's is the newer.
    if (saveTimes !== this.generators.saveTimes(plans)) return packaged;
    try {
      await this.shaded.learn(shadingRequest, packaged);
      const learnt = await this.shaded.reuse(shadingRequest);
      if (learnt) packaged.release();
      return learnt ?? packaged;
    } catch (error) {
      packaged.release();
      throw error;
    }
  }

  /** Many projects never make the shaded jar that their build describes, so its failure stops no run that can do without. */
  private async packageShaded({ build, request }: Work, isRequired: boolean): Promise<Build | undefined> {
    if (!isRequired && this.failedToShade.has(build)) return undefined;
    try {
      return await this.packager.package(build, request, { bundles: true });
    } catch (error) {
      if (isRequired || !(error instanceof BuildError)) throw error;
      this.failedToShade.add(build);
      return undefined;
    }
  }
}

/** Steps that only tests have are not tried, so the tool builds such tests. */
function withoutSteps({ spec, steps }: ModulePlan): CompileSpec {
  const names = namesOf([{ spec, steps }], () => true);
  if (names) throw new NeedsBuildTool(spec.module, `they need ${names}`, DECLARE_HARMLESS_TO_TESTS);
  if (filteredFilesOf(spec).length > 0) throw new NeedsBuildTool(spec.module, 'their resources are filtered');
  return spec;
}

/** The plans with only the steps that the tool runs before a warm compile. */
function withRunningSteps(plans: ModulePlan[], verdict: 'skip' | 'generate'): ModulePlan[] {
  return plans.map(({ spec, steps }) => ({
    spec,
    steps: steps.filter(
      ({ isGenerator, mayRunFirst, hasOtherInputs }) =>
        isGenerator || (mayRunFirst && (!hasOtherInputs || verdict === 'generate')),
    ),
  }));
}

function unknownSteps(plans: ModulePlan[]): string {
  return namesOf(plans, ({ isGenerator }) => !isGenerator, ' or ');
}

function namesOf(
  plans: ModulePlan[],
  test: (step: ModulePlan['steps'][number]) => boolean,
  joiner = ' and ',
): string {
  const names = plans.flatMap(({ steps }) => steps.filter(test)).map(({ name }) => name);
  return [...new Set(names)].join(joiner);
}

function sideBySide(build: ToolBuild, id: string, { jars, warnings, release }: Compiled): Build {
  const jarOf = (module: string): string => {
    const jar = jars.get(module);
    if (jar === undefined) throw new Error(`${module} was not compiled.`);
    return jar;
  };
  const libraries = build
    .librariesOf(id)
    .map((entry) => ('file' in entry ? entry.file : jarOf(entry.module)));
  return { jar: jarOf(id), libraries, warnings, release };
}
