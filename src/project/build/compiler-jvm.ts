import { mkdirSync } from 'node:fs';
import { delimiter } from 'node:path';
import * as v from 'valibot';
import { Problem } from '../../common/errors';
import { hugePageOptions } from '../../common/jvm/huge-pages';
import { type Jvm, startJvm } from '../../common/jvm/jvm';
import { shippedFile } from '../../common/paths';
import type { Command } from '../../common/process';
import type { Jdk } from '../jdk/jdk';
import type { Operation } from '../project';

const Refusal = v.object({ type: v.literal('refused'), reason: v.string() });
const Texts = v.record(v.string(), v.string());

const Response = v.variant('type', [
  v.object({ type: v.literal('compiled'), jar: v.string(), problems: v.array(Problem) }),
  v.object({ type: v.literal('failed'), problems: v.array(Problem) }),
  v.object({ type: v.literal('precompiled') }),
  v.object({ type: v.literal('shaded'), jar: v.string(), resources: Texts }),
  v.object({ type: v.literal('fingerprints'), fingerprints: Texts }),
  v.object({ type: v.literal('split'), unchanged: v.array(v.string()) }),
  Refusal,
]);
type Response = v.InferOutput<typeof Response>;

/** The types of response that each type of request can get, besides a refusal. */
const RESPONSES = {
  compile: ['compiled', 'failed'],
  precompile: ['precompiled'],
  shade: ['shaded'],
  fingerprint: ['fingerprints'],
  split: ['split'],
} as const;
export type RequestType = keyof typeof RESPONSES;
export type ResponseTo<Type extends RequestType> = Extract<
  Response,
  { type: (typeof RESPONSES)[Type][number] }
>;
export type Refusal = v.InferOutput<typeof Refusal>;
export type CompileResult = ResponseTo<'compile'> | Refusal;

function answers<Type extends RequestType>(type: Type, response: Response): response is ResponseTo<Type> {
  return RESPONSES[type].some((expected) => expected === response.type);
}

const Event = v.variant('type', [Response, v.object({ type: v.literal('progress'), activity: v.string() })]);

/** The internal packages of javac that Lombok and similar processors need opened. */
const JAVAC_PACKAGES = [
  'api',
  'code',
  'comp',
  'file',
  'jvm',
  'main',
  'model',
  'parser',
  'processing',
  'tree',
  'util',
];

function compilerCommand(
  jdk: Jdk,
  zinc: string[],
  cwd: string,
  env: Command['env'],
  marker: string,
): Command {
  const opens = JAVAC_PACKAGES.map(
    (name) => `--add-opens=jdk.compiler/com.sun.tools.javac.${name}=ALL-UNNAMED`,
  );
  const args = [
    '-XX:+UseSerialGC',
    // The optimising compiler would take a core from the job for the first hundred edits, and gain little.
    '-XX:TieredStopAtLevel=1',
    // An edit calls much of a compiler only a few times, so the usual counts would leave that interpreted for long.
    '-XX:Tier3InvocationThreshold=50',
    '-XX:Tier3MinInvocationThreshold=20',
    '-XX:Tier3CompileThreshold=500',
    '-XX:Tier0InvokeNotifyFreqLog=5',
    '-XX:ReservedCodeCacheSize=256m',
    // scalac builds a new symbol table for each edit, which should be dead before it is ever collected.
    ...(zinc.length > 0 ? ['-Xms512m', '-XX:NewSize=384m'] : ['-Xms128m']),
    '-XX:+ExitOnOutOfMemoryError',
    ...hugePageOptions(),
    // The scalac script does not verify the compiler's classes either. What is compiled is verified where it runs.
    ...['-XX:+UnlockDiagnosticVMOptions', '-XX:-BytecodeVerificationRemote'],
    '-Djava.awt.headless=true',
    // Otherwise scalac drops its index of each jar a second after it was last used.
    `-Dscalac.filebasedcache.defer.close.ms=${2 ** 31 - 1}`,
    ...(jdk.major > 8 ? opens : []),
    ...[
      '-cp',
      [shippedFile('sparkloop-compiler.jar'), ...zinc].join(delimiter),
      'dev.sparkloop.compiler.Main',
      marker,
    ],
  ];
  return { file: jdk.java, args, cwd, env };
}

/** One JVM that runs dev.sparkloop.compiler.Main. It takes one request at a time. */
export class CompilerJvm {
  private readonly jvm: Jvm;
  private readonly ended: Promise<Refusal>;
  private current: { operation: Operation; resolve(response: Response): void } | undefined;
  alive = true;

  constructor(
    jdk: Jdk,
    readonly zinc: string[],
    folder: string,
    operation: Operation,
  ) {
    mkdirSync(folder, { recursive: true });
    this.jvm = startJvm((marker) => compilerCommand(jdk, zinc, folder, operation.caller.env, marker), Event, {
      event: (event) => {
        if (event.type === 'progress') this.current?.operation.progress(event.activity);
        else this.current?.resolve(event);
      },
      output: (_stream, bytes) => this.current?.operation.log(bytes),
    });
    this.ended = this.jvm.exited
      .then(
        ({ code, fault }) => (fault ? 'sent an unreadable message' : `ended with code ${code}`),
        () => 'could not be started',
      )
      .then((what) => {
        this.alive = false;
        const result: Refusal = { type: 'refused', reason: `the warm compiler ${what}` };
        this.current?.resolve(result);
        return result;
      });
  }

  async ask<Type extends RequestType>(
    type: Type,
    request: Record<string, unknown>,
    operation: Operation,
  ): Promise<ResponseTo<Type> | Refusal> {
    if (!this.alive) return this.ended;
    try {
      const response = await new Promise<Response>((resolve) => {
        this.current = { operation, resolve };
        this.jvm.send({ type, ...request });
      });
      if (response.type === 'refused' || answers(type, response)) return response;
      throw new Error(`The warm compiler answered "${type}" with "${response.type}".`);
    } finally {
      this.current = undefined;
    }
  }

  /** Kills the JVM, which holds nothing that needs saving. */
  async end(): Promise<void> {
    this.alive = false;
    this.jvm.kill();
    await this.ended;
  }
}
