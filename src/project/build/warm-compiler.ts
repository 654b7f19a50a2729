import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { unlessAborted } from '../../common/abort';
import { digest } from '../../common/digest';
import type { Problem } from '../../common/errors';
import type { Storage } from '../../common/paths';
import type { Jdk } from '../jdk/jdk';
import type { Task } from '../project';
import { compileError } from './compile-error';
import { type Answer, CompilerJvm } from './compiler-jvm';
import { JarStore } from './jar-store';
import { changesBetween, emptyListing, lister, type Listing, settingsDigester } from './module-files';
import { NeedsMaven, type Recipe } from './recipe';
import { Serial } from './serial';

const IDLE_MS = 60 * 60_000;

/** A cancelled compile may go on this long, since finishing it keeps the compiler warm for the next. */
const ABANDONED_MS = 15_000;

export interface Compiled {
  /** By module. */
  jars: Map<string, string>;
  warnings: Problem[];
  release: () => void;
}

/** What a JVM has been told about a module, and what it last answered. */
interface Told {
  settings: string;
  listing: Listing;
  upstreamJars: string;
  answer: Answer;
}

interface Scans {
  list: () => Listing;
  settings: () => string;
}

interface Compiler {
  jvm: CompilerJvm;
  folder: string;
  modules: Map<string, Told>;
}

/** Compiles a project's modules in JVMs that stay alive, one for each JDK. */
export class WarmCompiler {
  private readonly turns = new Serial();
  private readonly compilers = new Map<string, Compiler>();
  private readonly prepared = new WeakMap<Recipe, Scans>();
  private readonly newestJars = new Map<string, string>();
  private readonly store: JarStore;
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(private readonly storage: Storage) {
    this.store = new JarStore(join(storage.cache, 'compiled'), this.turns, () => [
      ...this.newestJars.values(),
    ]);
  }

  /** Each recipe comes after those of its upstream modules. Throws NeedsMaven or a BuildError. */
  async compile(recipes: Recipe[], jdk: Jdk, task: Task): Promise<Compiled> {
    const work = this.turns.run(() => this.compileAll(recipes, jdk, task), task.signal);
    try {
      return await unlessAborted(work, task.signal);
    } catch (error) {
      work.then(
        ({ release }) => release(),
        () => undefined,
      );
      throw error;
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.compilers.values()].map(({ jvm }) => jvm.end()));
    await this.turns.run(() => this.endCompilers());
  }

  private async compileAll(recipes: Recipe[], jdk: Jdk, task: Task): Promise<Compiled> {
    clearTimeout(this.idleTimer);
    try {
      const listed = recipes.map((recipe) => ({ recipe, listing: this.prepare(recipe).list() }));
      const wasRunning = this.compilers.get(jdk.home)?.jvm.alive === true;
      try {
        return await this.compileListed(listed, jdk, task);
      } catch (error) {
        // A JVM that was killed while idle, or had filled its memory, says nothing about this build.
        const hasDied = this.compilers.get(jdk.home)?.jvm.alive === false;
        if (!(error instanceof NeedsMaven && wasRunning && hasDied)) throw error;
        return await this.compileListed(listed, jdk, task);
      }
    } finally {
      this.idleTimer = setTimeout(() => void this.turns.run(() => this.endCompilers()), IDLE_MS).unref();
    }
  }

  private async compileListed(
    listed: { recipe: Recipe; listing: Listing }[],
    jdk: Jdk,
    task: Task,
  ): Promise<Compiled> {
    task.signal.throwIfAborted();
    const compiler = await this.compilerFor(jdk, listed[0]?.recipe.zinc ?? [], task);
    const jars = new Map<string, string>();
    let warnings: Problem[] = [];
    for (const { recipe, listing } of listed) {
      const upstreamJars = recipe.upstream.map((module) => jars.get(module)).join();
      const answer = await this.compileModule(compiler, recipe, listing, upstreamJars, task);
      task.signal.throwIfAborted();
      if (answer.type === 'refused') throw new NeedsMaven(recipe.module, answer.reason);
      warnings = warnings.concat(answer.problems);
      if (answer.type === 'failed') throw compileError(warnings);
      jars.set(recipe.module, answer.jar);
      this.newestJars.set(recipe.module, answer.jar);
    }
    return { jars, warnings, release: this.store.hold([...jars.values()]) };
  }

  private async compileModule(
    { jvm, folder, modules }: Compiler,
    recipe: Recipe,
    listing: Listing,
    upstreamJars: string,
    task: Task,
  ): Promise<Answer> {
    const settings = this.prepare(recipe).settings();
    const known = modules.get(recipe.module);
    const last = known?.settings === settings ? known : undefined;
    const sinceLast = last && changesBetween(last.listing, listing);
    if (last?.upstreamJars === upstreamJars && !sinceLast) {
      if (last.answer.type !== 'compiled' || existsSync(last.answer.jar)) return last.answer;
    }
    // After a refusal nobody knows what the JVM has of the module.
    const afresh = !last || last.answer.type === 'refused';
    const changes = afresh ? changesBetween(emptyListing(), listing) : sinceLast;

    const jarName = recipe.module.replace(/.*:/, '');
    const places = {
      scratch: join(folder, digest(recipe.module)),
      jarFolder: this.store.folder,
      jarName,
      bridgeFolder: join(this.storage.sharedCache, 'scala-bridges'),
    };
    task.progress(`Compiling ${jarName}`);
    const request = {
      module: recipe.module,
      upstream: recipe.upstream,
      settings: afresh ? { ...recipe.settings, ...places } : undefined,
      ...(changes ?? { sources: {}, resources: {} }),
    };
    const asked = jvm.ask(request, task);
    const answer = await unlessAborted(asked, task.signal).catch(() => {
      const timer = setTimeout(() => void jvm.end(), ABANDONED_MS);
      return asked.finally(() => clearTimeout(timer));
    });
    modules.set(recipe.module, { settings, listing, upstreamJars, answer });
    return answer;
  }

  private prepare(recipe: Recipe): Scans {
    const prepared = this.prepared.get(recipe) ?? {
      list: lister(recipe),
      settings: settingsDigester(recipe),
    };
    this.prepared.set(recipe, prepared);
    return prepared;
  }

  private async compilerFor(jdk: Jdk, zinc: string[], task: Task): Promise<Compiler> {
    const known = this.compilers.get(jdk.home);
    if (known?.jvm.alive && known.jvm.zinc.join() === zinc.join()) return known;
    await known?.jvm.end();
    const folder = join(this.storage.cache, 'compiler', digest(jdk.home));
    const compiler = {
      jvm: new CompilerJvm(jdk, zinc, folder, task),
      folder,
      modules: new Map<string, Told>(),
    };
    this.compilers.set(jdk.home, compiler);
    return compiler;
  }

  private async endCompilers(): Promise<void> {
    clearTimeout(this.idleTimer);
    for (const { jvm, folder } of this.compilers.values()) {
      await jvm.end();
      await rm(folder, { recursive: true, force: true }).catch(() => undefined);
    }
    this.compilers.clear();
  }
}
