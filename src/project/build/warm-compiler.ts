import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { unlessAborted } from '../../common/abort';
import { digest } from '../../common/digest';
import type { Problem } from '../../common/errors';
import type { Storage } from '../../common/paths';
import type { Jdk } from '../jdk/jdk';
import type { Operation } from '../project';
import { compileError } from './compile-error';
import { type CompileResult, CompilerJvm, type RequestType, type ResponseTo } from './compiler-jvm';
import { JarStore, removeAllBut, versionOf } from './jar-store';
import {
  changesBetween,
  emptyListing,
  listFiles,
  markAsChanged,
  type Listing,
  settingsDigester,
} from './module-files';
import { nameOfOutput, NeedsBuildTool, type CompileSpec, type Relocation } from './compile-spec';
import { Serial } from './serial';

const IDLE_MS = 60 * 60_000;

/** A cancelled compile or a precompile may go on this long, since finishing it keeps the compiler warm for the next. */
const ABANDONED_MS = 15_000;

/** A save waits for a precompile that is under way, so a module where one took this long gets no other before then. */
const SLOW_PRECOMPILE_MS = 3000;

export interface Compiled {
  /** By module. */
  jars: Map<string, string>;
  /** The names of all the modules' resources. */
  resources: string[];
  warnings: Problem[];
  release: () => void;
}

export interface Shaded {
  jar: string;
  /** A digest of each resource, by its new name. Those that were left out are among them. */
  resources: Record<string, string>;
  release: () => void;
}

/** Work on jars that needs a JVM, and that the compiler's therefore does. */
export interface JarTools {
  /** Merges and relocates the jars of a module and of those that it needs. */
  shade(jars: string[], relocation: Relocation, leftOut: string[]): Promise<Shaded>;
  /** A digest for each file of a jar or folder, in which classes that do the same are equal. */
  fingerprints(path: string, names?: string[]): Promise<Map<string, string>>;
  /** Writes to `rest` what only the bundle has, and gives the libraries that are in it unchanged. */
  split(
    request: Record<'own' | 'libraries' | 'spark', string[]> & Record<'bundle' | 'rest', string>,
  ): Promise<string[]>;
}

/** What a JVM has been told about a module, and what it last answered. */
interface ModuleState {
  settings: string;
  listing: Listing;
  upstreamJars: string;
  result: CompileResult;
  isSlowToPrecompile?: boolean;
}

interface Compiler {
  jvm: CompilerJvm;
  folder: string;
  modules: Map<string, ModuleState>;
}

/** Compiles a project's modules in JVMs that stay alive, one for each JDK. */
export class WarmCompiler {
  private readonly queue = new Serial();
  private readonly compilers = new Map<string, Compiler>();
  private readonly settingsDigesters = new WeakMap<CompileSpec, () => string>();
  private readonly newestJars = new Map<string, string>();
  /** The version of each jar in the store when the compiler wrote it. */
  private readonly written = new Map<string, string | undefined>();
  private readonly store: JarStore;
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(private readonly storage: Storage) {
    this.store = new JarStore(join(storage.cache, 'compiled'), this.queue, () => [
      ...this.newestJars.values(),
    ]);
  }

  /** Each spec comes after those of its upstream modules. Throws NeedsBuildTool or a BuildError. */
  async compile(specs: CompileSpec[], jdk: Jdk, operation: Operation): Promise<Compiled> {
    const work = this.queue.run(() => this.compileAll(specs, jdk, operation), operation.signal);
    try {
      return await unlessAborted(work, operation.signal);
    } catch (error) {
      work.then(
        ({ release }) => release(),
        () => undefined,
      );
      throw error;
    }
  }

  /** Compiles unsaved text, by path, in the modules that have compiled those files. It starts no JVM. */
  precompile(texts: Record<string, string>, operation: Operation): Promise<void> {
    return this.queue.run(async () => {
      for (const { jvm, modules } of this.compilers.values()) {
        for (const [module, state] of modules) {
          const own = Object.entries(texts).filter(([path]) => state.listing.sources.has(path));
          if (own.length === 0 || state.result.type === 'refused' || state.isSlowToPrecompile) continue;
          // The next compile must read these files again, even if they are never saved.
          for (const [path] of own) markAsChanged(state.listing, path);
          const start = performance.now();
          const asked = jvm.ask('precompile', { module, texts: Object.fromEntries(own) }, operation);
          const result = await withinLimit(asked, jvm);
          if (result.type === 'refused') state.result = result;
          state.isSlowToPrecompile = performance.now() - start > SLOW_PRECOMPILE_MS;
        }
      }
    }, operation.signal);
  }

  /** `zinc` is that of the project's specs, so that the JVM which compiles them stays. */
  jarTools(module: string, zinc: string[], jdk: Jdk, operation: Operation): JarTools {
    const ask = async <Type extends RequestType>(type: Type, request: object): Promise<ResponseTo<Type>> => {
      const { jvm } = await this.compilerFor(jdk, zinc, operation);
      const response = await jvm.ask(type, { ...request }, operation);
      if ('reason' in response) throw new NeedsBuildTool(module, response.reason);
      return response;
    };
    const inTurn = <Result>(work: () => Promise<Result>): Promise<Result> =>
      this.queue.run(work, operation.signal);
    return {
      shade: (jars, relocation, leftOut) =>
        inTurn(async () => {
          const place = { jarFolder: this.store.folder, jarName: `${module.replace(/.*:/, '')}-shaded` };
          const { jar, resources } = await ask('shade', { jars, relocation, leftOut, ...place });
          this.written.set(jar, versionOf(jar));
          this.newestJars.set(`${module} shaded`, jar);
          return { jar, resources, release: this.store.hold([jar]) };
        }),
      fingerprints: (path, names) =>
        inTurn(async () => new Map(Object.entries((await ask('fingerprint', { path, names })).fingerprints))),
      split: (request) => inTurn(async () => (await ask('split', request)).unchanged),
    };
  }

  async close(): Promise<void> {
    await Promise.all([...this.compilers.values()].map(({ jvm }) => jvm.end()));
    await this.queue.run(() => this.endCompilers());
  }

  private async compileAll(specs: CompileSpec[], jdk: Jdk, operation: Operation): Promise<Compiled> {
    clearTimeout(this.idleTimer);
    try {
      await this.removeDamagedJars();
      const listed = specs.map((spec) => ({ spec, listing: listFiles(spec) }));
      const wasRunning = this.compilers.get(jdk.home)?.jvm.alive === true;
      try {
        return await this.compileListed(listed, jdk, operation);
      } catch (error) {
        // A JVM that was killed while idle, or ran out of memory, is no fault of this build, so a new one tries
        // again.
        const hasDied = this.compilers.get(jdk.home)?.jvm.alive === false;
        if (!(error instanceof NeedsBuildTool && wasRunning && hasDied)) throw error;
        return await this.compileListed(listed, jdk, operation);
      }
    } finally {
      this.idleTimer = setTimeout(() => void this.queue.run(() => this.endCompilers()), IDLE_MS).unref();
    }
  }

  /** The compiler does not write a jar whose name exists, so those that changed or are of an earlier service go. */
  private removeDamagedJars(): Promise<void> {
    for (const [jar, version] of this.written) if (versionOf(jar) !== version) this.written.delete(jar);
    return removeAllBut(this.store.folder, [...this.written.keys()]);
  }

  private async compileListed(
    listed: { spec: CompileSpec; listing: Listing }[],
    jdk: Jdk,
    operation: Operation,
  ): Promise<Compiled> {
    operation.signal.throwIfAborted();
    const compiler = await this.compilerFor(jdk, listed[0]?.spec.zinc ?? [], operation);
    const jars = new Map<string, string>();
    let warnings: Problem[] = [];
    for (const { spec, listing } of listed) {
      const upstreamJars = spec.upstream.map((module) => jars.get(module)).join();
      const result = await this.compileModule(compiler, spec, listing, upstreamJars, operation);
      operation.signal.throwIfAborted();
      if (result.type === 'refused') throw new NeedsBuildTool(spec.module, result.reason);
      warnings = warnings.concat(result.problems);
      if (result.type === 'failed') throw compileError(warnings);
      jars.set(spec.module, result.jar);
      this.written.set(result.jar, versionOf(result.jar));
      this.newestJars.set(spec.module, result.jar);
    }
    const resources = listed.flatMap(({ listing }) => [...listing.resources.keys()]);
    return { jars, resources, warnings, release: this.store.hold([...jars.values()]) };
  }

  private async compileModule(
    { jvm, folder, modules }: Compiler,
    spec: CompileSpec,
    listing: Listing,
    upstreamJars: string,
    operation: Operation,
  ): Promise<CompileResult> {
    const settings = this.settingsOf(spec);
    const known = modules.get(spec.module);
    const last = known?.settings === settings ? known : undefined;
    const sinceLast = last && changesBetween(last.listing, listing);
    if (last?.upstreamJars === upstreamJars && !sinceLast) {
      if (last.result.type !== 'compiled' || existsSync(last.result.jar)) return last.result;
    }
    // After a refusal it is not known which of the module's files the JVM holds, so all are sent again.
    const afresh = !last || last.result.type === 'refused';
    const changes = afresh ? changesBetween(emptyListing(), listing) : sinceLast;

    const jarName = spec.module.replace(/.*:/, '');
    const places = {
      scratch: join(folder, digest(spec.module)),
      jarFolder: this.store.folder,
      jarName,
      bridgeFolder: join(this.storage.sharedCache, 'scala-bridges'),
    };
    operation.progress(`Compiling ${nameOfOutput(spec.module)}`);
    const request = {
      module: spec.module,
      upstream: spec.upstream,
      settings: afresh ? { ...spec.settings, ...places } : undefined,
      ...(changes ?? { sources: {}, resources: {} }),
    };
    const asked = jvm.ask('compile', request, operation);
    const result = await unlessAborted(asked, operation.signal).catch(() => withinLimit(asked, jvm));
    modules.set(spec.module, { settings, listing, upstreamJars, result });
    return result;
  }

  private settingsOf(spec: CompileSpec): string {
    const digester = this.settingsDigesters.get(spec) ?? settingsDigester(spec);
    this.settingsDigesters.set(spec, digester);
    return digester();
  }

  private async compilerFor(jdk: Jdk, zinc: string[], operation: Operation): Promise<Compiler> {
    const known = this.compilers.get(jdk.home);
    if (known?.jvm.alive && known.jvm.zinc.join() === zinc.join()) return known;
    await known?.jvm.end();
    const folder = join(this.storage.cache, 'compiler', digest(jdk.home));
    const compiler = {
      jvm: new CompilerJvm(jdk, zinc, folder, operation),
      folder,
      modules: new Map<string, ModuleState>(),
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

/** For work that nobody has asked to wait for. Ending the JVM answers the request with a refusal. */
function withinLimit<Response>(asked: Promise<Response>, jvm: CompilerJvm): Promise<Response> {
  const timer = setTimeout(() => void jvm.end(), ABANDONED_MS);
  return asked.finally(() => clearTimeout(timer));
}
