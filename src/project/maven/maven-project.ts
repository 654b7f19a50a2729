import { UserError } from '../../common/errors';
import type { Storage } from '../../common/paths';
import { NeedsMaven, type Recipe } from '../build/recipe';
import { type Compiled, WarmCompiler } from '../build/warm-compiler';
import type { Jdk } from '../jdk/jdk';
import {
  type Build,
  type Module,
  type Project,
  type ProjectModel,
  requireResolved,
  type Task,
} from '../project';
import { librariesOf, toProjectModel } from './model';
import { type Answer, ModelSource } from './model-source';
import { Packager } from './packager';
import { recipeFor } from './recipes';
import { type MavenModule, withUpstream } from './report';

/** Nothing is read or started until the project is first asked for something. */
export function openMavenProject(root: string, storage: Storage): Project {
  return new MavenProject(root, storage);
}

class MavenProject implements Project {
  private readonly source: ModelSource;
  private readonly compiler: WarmCompiler;
  private readonly packager: Packager;
  private readonly running = new Set<AbortController>();
  private readonly models = new WeakMap<Answer, ProjectModel>();
  private readonly recipes = new WeakMap<MavenModule, Map<number, Recipe>>();
  private closed = false;

  constructor(root: string, storage: Storage) {
    this.source = new ModelSource(root, storage.cache);
    this.compiler = new WarmCompiler(storage);
    this.packager = new Packager(root, storage.cache);
  }

  model(task: Task, suffices = isResolved): Promise<ProjectModel> {
    return this.untilClosed(task, async (task) =>
      this.modelOf(await this.source.get(task, undefined, (known) => suffices(this.modelOf(known)))),
    );
  }

  compile({ id }: Module, jdk: Jdk, task: Task): Promise<Build> {
    return this.untilClosed(task, async (task) => {
      const answer = await this.answerFor(id, jdk, task);
      const module = moduleIn(answer, id);
      try {
        const { jars, warnings, release } = await this.compileWarm(answer, id, jdk, task);
        const libraries = librariesOf(module).map((entry) =>
          'file' in entry ? entry.file : jarOf(jars, entry.module),
        );
        return { jar: jarOf(jars, id), libraries, warnings, release };
      } catch (error) {
        if (!(error instanceof NeedsMaven)) throw error;
        task.notice(`Maven builds ${error.module.replace(/.*:/, '')}, because ${error.message}.`);
        return this.packager.package(answer, module, jdk, task);
      }
    });
  }

  warmUp({ id }: Module, jdk: Jdk, task: Task): Promise<void> {
    return this.untilClosed(task, async (task) => {
      const { release } = await this.compileWarm(await this.answerFor(id, jdk, task), id, jdk, task);
      release();
    });
  }

  package({ id }: Module, jdk: Jdk, task: Task): Promise<Build> {
    return this.untilClosed(task, async (task) => {
      const answer = await this.answerFor(id, jdk, task);
      return this.packager.package(answer, moduleIn(answer, id), jdk, task);
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const work of this.running) work.abort();
    await Promise.all([this.source.close(), this.compiler.close(), this.packager.close()]);
  }

  private modelOf(answer: Answer): ProjectModel {
    const model = this.models.get(answer) ?? toProjectModel(answer.report);
    this.models.set(answer, model);
    return model;
  }

  /** An answer in which this module is resolved, whatever the others are. */
  private async answerFor(id: string, jdk: Jdk, task: Task): Promise<Answer> {
    const within = (answer: Answer): Module | undefined =>
      this.modelOf(answer).modules.find((module) => module.id === id);
    const answer = await this.source.get(task, jdk, (known) => !within(known)?.failure);
    const module = within(answer);
    if (module) requireResolved(module);
    return answer;
  }

  private compileWarm(answer: Answer, id: string, jdk: Jdk, task: Task): Promise<Compiled> {
    const recipes = withUpstream(answer.report, id).map((needed) => this.recipeOf(answer, needed, jdk));
    return this.compiler.compile(recipes, jdk, task);
  }

  private recipeOf({ report }: Answer, module: MavenModule, { major }: Jdk): Recipe {
    const byJdk = this.recipes.get(module) ?? new Map<number, Recipe>();
    const recipe = byJdk.get(major) ?? recipeFor(report, module, major);
    this.recipes.set(module, byJdk.set(major, recipe));
    return recipe;
  }

  /** Gives the work a task that is also aborted when the project closes. */
  private async untilClosed<T>(task: Task, work: (task: Task) => Promise<T>): Promise<T> {
    const controller = new AbortController();
    const abort = (): void => controller.abort(task.signal.reason);
    if (this.closed || task.signal.aborted) abort();
    task.signal.addEventListener('abort', abort);
    this.running.add(controller);
    try {
      return await work({
        caller: task.caller,
        signal: controller.signal,
        progress: (activity) => task.progress(activity),
        notice: (text) => task.notice(text),
        log: (bytes) => task.log(bytes),
      });
    } finally {
      this.running.delete(controller);
      task.signal.removeEventListener('abort', abort);
    }
  }
}

function isResolved({ modules }: ProjectModel): boolean {
  return modules.every(({ failure }) => !failure);
}

function moduleIn({ report }: Answer, id: string): MavenModule {
  const module = report.modules.find((candidate) => candidate.id === id);
  if (module) return module;
  throw new UserError(`The project no longer has the module ${id}.`, { remedy: 'Start the job again.' });
}

function jarOf(jars: Map<string, string>, module: string): string {
  const jar = jars.get(module);
  if (jar === undefined) throw new Error(`${module} was not compiled.`);
  return jar;
}
