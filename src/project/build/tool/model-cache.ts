import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as v from 'valibot';
import { readCache, writeCache } from '../../../common/cache-file';
import { digest } from '../../../common/digest';
import type { Jdk } from '../../jdk/jdk';
import type { Operation } from '../../project';
import { areIntact, copyByContent, removeAllBut } from '../jar-store';
import { Serial } from '../serial';
import { fileDigests, statOf } from '../stamps';
import { inputsHold, ModelInputs, recordInputs } from './model-inputs';
import type { ToolAdapter } from './tool-build';
import { bestJdk } from './tool-jdk';

export interface CachedModel<Report> {
  /** A digest that changes whenever a build file, a setting or a dependency does. */
  key: string;
  inputs: ModelInputs;
  report: Report;
  jars: string[];
  /** Whether the tool was asked about tests too. */
  hasTests: boolean;
}

/**
 * Several models are kept, because an editor and a terminal may differ in their environments, and branches in
 * their build files.
 */
const KEPT_MODELS = 4;

/** Gets a project's model from its build tool, and caches it on disk until one of its inputs changes. */
export class ModelCache<Report> {
  private readonly queue = new Serial();
  private readonly digests = fileDigests();
  private readonly file: string;
  private readonly copies: string;
  private models: CachedModel<Report>[] | undefined;
  private wantsTests = false;

  constructor(
    private readonly tool: ToolAdapter<Report>,
    cache: string,
  ) {
    this.file = join(cache, 'model.json');
    this.copies = join(cache, 'libraries');
  }

  /**
   * The tool is asked unless a cached model `suffices`. With no `jdk`, the best one runs it. Once tests have been asked
   * for, every later model has them, so that jobs and tests share one.
   */
  async get(
    operation: Operation,
    jdk: Jdk | undefined,
    suffices: (cached: CachedModel<Report>) => boolean,
    withTests = false,
  ): Promise<CachedModel<Report>> {
    this.wantsTests ||= withTests;
    operation.signal.throwIfAborted();
    const usable = async (): Promise<CachedModel<Report> | undefined> => {
      const cached = await this.known(operation, jdk);
      return cached && (cached.hasTests || !withTests) && suffices(cached) ? cached : undefined;
    };
    return (
      (await usable()) ??
      this.queue.run(async () => (await usable()) ?? this.ask(operation, jdk), operation.signal)
    );
  }

  /** Deletes unused copies of snapshot jars. That waits until now, because sessions use them without holding them. */
  close(): Promise<void> {
    return this.queue.run(async () => {
      if (this.models)
        await removeAllBut(
          this.copies,
          this.models.flatMap(({ jars }) => jars),
        );
    });
  }

  private async known(operation: Operation, jdk: Jdk | undefined): Promise<CachedModel<Report> | undefined> {
    const surroundings = { env: operation.caller.env, program: this.tool.locate(operation.caller) };
    this.models ??= this.read();
    for (const cached of this.models) {
      const { inputs, jars } = cached;
      if (!inputsHold(inputs, surroundings, this.digests) || !(await areIntact(jars, this.copies))) continue;
      if (inputs.jdkHome === undefined || inputs.jdkHome === (jdk ?? (await bestJdk(operation))).home)
        return cached;
    }
    return undefined;
  }

  private read(): CachedModel<Report>[] {
    const model = {
      key: v.string(),
      inputs: ModelInputs,
      report: v.unknown(),
      jars: v.array(v.string()),
      hasTests: v.optional(v.boolean(), false),
    };
    return (readCache(this.file, v.array(v.object(model))) ?? []).flatMap((cached) => {
      const report = v.safeParse(this.tool.schema, cached.report);
      return report.success ? [{ ...cached, report: report.output }] : [];
    });
  }

  private async ask(
    operation: Operation,
    given: Jdk | undefined,
    earlier?: ModelInputs,
  ): Promise<CachedModel<Report>> {
    const { tool } = this;
    const { caller } = operation;
    const jdk = given ?? (await bestJdk(operation));
    operation.progress(`Asking ${tool.name} about the project`);
    const started = Date.now();
    const hasTests = this.wantsTests;
    const { report, inputs: toRecord } = await tool.describe(jdk, operation, hasTests);
    const surroundings = { env: caller.env, program: tool.locate(caller), jdkHome: jdk.home };
    const inputs = recordInputs(toRecord, surroundings, this.digests);
    await this.copyMutableJars(report);
    const ended = Date.now();
    const savedMeanwhile = inputs.files.some(([file]) => {
      const stats = statOf(file);
      return stats?.isFile() && stats.ctimeMs > started + 1 && stats.ctimeMs < ended + 1;
    });
    // The tool may have read either version, so it is asked again until the files stay as they are.
    if (savedMeanwhile && !isDeepStrictEqual(inputs, earlier)) return this.ask(operation, jdk, inputs);

    const jars = [...new Set(tool.jarsOf(report).map(({ file }) => file))];
    const cached = { key: digest(JSON.stringify([inputs, report])), inputs, report, jars, hasTests };
    const others = (this.models ?? []).filter((other) => !isDeepStrictEqual(other.inputs, inputs));
    this.models = [cached, ...others].slice(0, KEPT_MODELS);
    // What the tool could not fetch may be there the next time that the project is opened.
    writeCache(
      this.file,
      this.models.filter((model) => tool.isComplete(model.report)),
    );
    return cached;
  }

  /** An install elsewhere overwrites a snapshot in place, which would break a JVM that has it open. */
  private async copyMutableJars(report: Report): Promise<void> {
    const copies = new Map<string, string>();
    for (const jar of this.tool
      .jarsOf(report)
      .filter(({ file, mutable }) => mutable && statOf(file)?.isFile())) {
      const copy = copies.get(jar.file) ?? (await copyByContent(jar.file, this.copies));
      copies.set(jar.file, copy);
      jar.file = copy;
    }
  }
}
