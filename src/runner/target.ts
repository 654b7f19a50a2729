import * as v from 'valibot';
import type { Failure, Problem } from '../common/errors';
import { counted } from '../common/quantities';
import type { Job, JobOptions, Mode } from '../project/jobs/job';
import type { Build, Module, Operation } from '../project/project';
import type { AttachmentEvent } from './attachments/attachments';
import type { CatalogReader } from './data/catalog';
import type { JvmCommand } from '../common/jvm/jvm';

/** What can be done to a target's runs, unless a run reports otherwise. modes.ts says which jobs it takes. */
export interface Capabilities {
  /** Stop and Kill really end the work. */
  stop: boolean;
  /** The job goes on when Sparkloop stops following it. */
  disconnect: boolean;
}

/** The ids by which a run is found on its server again. It is stored, so it holds no secret. */
export const Handle = v.record(v.string(), v.string());
export type Handle = v.InferOutput<typeof Handle>;

export const Session = v.object({
  id: v.string(),
  target: v.string(),
  state: v.picklist(['starting', 'idle', 'busy', 'stopping', 'ended', 'unreachable']),
  appId: v.optional(v.string()),
  sparkVersion: v.optional(v.string()),
  master: v.optional(v.string()),
  uiUrl: v.optional(v.string()),
  /** Heap, in bytes. */
  memory: v.optional(v.object({ used: v.number(), max: v.number() })),
  /** The cluster's resources that it occupies. */
  holds: v.optional(v.object({ executors: v.number(), cores: v.number() })),
  /** True for a local JVM that runs tests, and no jobs. */
  forTests: v.optional(v.boolean()),
  /** True for a server's session whose catalog can be listed. That of a local session for jobs always can. */
  hasCatalog: v.optional(v.boolean()),
  /** True for a server's session that can be stopped from here. */
  canStop: v.optional(v.boolean()),
  pid: v.optional(v.number()),
  /** Spark's own log, INFO lines included. */
  logFile: v.optional(v.string()),
  /** Why it is in this state, where that needs saying. */
  detail: v.optional(v.string()),
});
export type Session = v.InferOutput<typeof Session>;

export function describeHoldings({ executors, cores }: NonNullable<Session['holds']>): string {
  return `${counted(executors, 'executor')}, ${counted(cores, 'core')}`;
}

/** Where to attach. `artifactId` names the job's module, for a debugger that must be told. */
export const DebugAddress = v.object({ port: v.number(), artifactId: v.optional(v.string()) });
export type DebugAddress = v.InferOutput<typeof DebugAddress>;

/** What a target learns about a run while it goes on. */
export interface Progress {
  state?: 'BUILDING' | 'SUBMITTED' | 'CONNECTED' | 'RUNNING' | 'UNKNOWN';
  appId?: string;
  sessionId?: string;
  uiUrl?: string;
  sparkLog?: string;
  /** Warnings from a build that succeeded. */
  problems?: Problem[];
  /** False where this run cannot be stopped after all, so that only Disconnect is offered. */
  canStop?: boolean;
  canDisconnect?: boolean;
  handle?: Handle;
  awaitsDebugger?: DebugAddress;
  /** What the job returned, where jobs return something. */
  result?: unknown;
}

export interface Outcome {
  /** UNKNOWN is for a run with a handle that is no longer followed, and that a later call may resume. */
  state: 'FINISHED' | 'FAILED' | 'KILLED' | 'LOST' | 'UNKNOWN';
  exitCode?: number;
  failure?: Failure;
}

export interface Built {
  build: Build;
  module: Module | undefined;
  /** The version of Java that will run it, where we choose that. */
  java?: number;
}

export function failed(message: string, remedy?: string): Outcome {
  return { state: 'FAILED', failure: { message, ...(remedy && { remedy }) } };
}

/**
 * One run, as a target sees it. What a run produces besides output is an attachment, and what it is asked to do
 * is in its job, so neither needs a member here.
 *
 * `signal` asks for a stop: the target winds the work down, by force if it
 * must, and only then gives KILLED.
 */
export interface Execution extends Operation {
  id: string;
  /** With the call's flags and the target's settings already merged into its options. */
  job: Job;
  mode: Mode;
  /** The JVM is to wait for a debugger. */
  debug?: boolean;
  /** The credential that was given for this target's address. */
  credential: Credential | undefined;
  /** A folder that is kept and deleted with the run's history. */
  directory: string;
  /** Asks for an end with no clean-up. `signal` is aborted too. */
  kill: AbortSignal;
  /** Asks the target to stop following the run and to give LOST. */
  disconnect: AbortSignal;
  output(stream: 'stdout' | 'stderr', bytes: Buffer): void;
  /** The next bytes of the job's standard input, in base 64. None means its end. */
  readInput?(): Promise<string>;
  report(progress: Progress): void;
  /** Hands an event of the JVM to its attachment. Gives the reply for the JVM, if it waits for one. */
  attach(event: AttachmentEvent): JvmCommand | undefined;
  /** Checks the job's jars before they are sent anywhere, and throws if they must not run. */
  checkBuild?(built: Built): Promise<void>;
  /** Sets the function that tells whether the job is in the middle of a write. Until then it is assumed to be. */
  onWriteCheck(isWriting: () => Promise<boolean>): void;
}

export const Credential = v.variant('kind', [
  v.object({ kind: v.literal('bearer'), token: v.string() }),
  v.object({ kind: v.literal('basic'), user: v.string(), password: v.string() }),
]);
export type Credential = v.InferOutput<typeof Credential>;

/** A place where jobs run: this machine, a cluster or a server. */
export interface Target {
  readonly name: string;
  readonly capabilities: Capabilities;
  /** Builds and runs. Throws a UserError for what keeps the job from starting. */
  run(execution: Execution): Promise<Outcome>;
  /** Follows a run that an earlier service submitted. */
  resume?(execution: Execution, handle: Handle): Promise<Outcome>;

  sessions(access: Access): Promise<Session[]>;
  /** For a server whose sessions can be made and ended from here. */
  createSession?(id: string, options: JobOptions, access: Access): Promise<Session>;
  stopSession?(id: string, access: Access): Promise<void>;
  /** For a server whose session answers SQL. */
  catalog?(access: Access, signal: AbortSignal): CatalogReader;
  close(): Promise<void>;
}

/** The caller's environment says how to reach a server, as through a proxy. */
export type Access = Pick<Execution, 'credential' | 'caller'>;
