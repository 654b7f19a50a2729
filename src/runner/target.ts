import * as v from 'valibot';
import type { Caller } from '../common/environment';
import type { Failure, Problem } from '../common/errors';
import { type Job, Mode } from '../project/job';
import type { Task } from '../project/project';

/** What a target can do. The front ends offer nothing else. */
export const Capabilities = v.object({
  modes: v.array(Mode),
  /** Output arrives while the job runs, not only at its end. */
  liveOutput: v.boolean(),
  /** Stop and Kill really end the work. */
  stop: v.boolean(),
  /** The job can go on without us. */
  disconnect: v.boolean(),
  /** Sessions can be started and stopped. */
  manageSessions: v.boolean(),
});
export type Capabilities = v.InferOutput<typeof Capabilities>;

export const Session = v.object({
  id: v.string(),
  target: v.string(),
  state: v.picklist(['starting', 'idle', 'busy', 'stopping', 'unreachable']),
  appId: v.optional(v.string()),
  sparkVersion: v.optional(v.string()),
  master: v.optional(v.string()),
  uiUrl: v.optional(v.string()),
  /** Heap, in bytes. */
  memory: v.optional(v.object({ used: v.number(), max: v.number() })),
  pid: v.optional(v.number()),
  /** Spark's own log, INFO lines included. */
  logFile: v.optional(v.string()),
  /** Why it is in this state, where that needs saying. */
  detail: v.optional(v.string()),
});
export type Session = v.InferOutput<typeof Session>;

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
}

export interface Outcome {
  state: 'FINISHED' | 'FAILED' | 'KILLED' | 'LOST';
  exitCode?: number;
  failure?: Failure;
}

/**
 * One run, as a target sees it. `signal` asks for a stop: the target winds the work down, by force if it
 * must, and only then gives KILLED.
 */
export interface Execution extends Task {
  id: string;
  /** With the call's flags already merged into its options. */
  job: Job;
  mode: Mode;
  /** For this target's address alone. */
  credential: Credential | undefined;
  /** A folder that is kept and deleted with the run's history. */
  directory: string;
  /** Asks for an end with no clean-up. `signal` is aborted too. */
  kill: AbortSignal;
  /** Asks the target to stop following the run and to give LOST. */
  disconnect: AbortSignal;
  output(stream: 'stdout' | 'stderr', bytes: Buffer): void;
  report(progress: Progress): void;
  /** Tells how to find out whether the job is in the middle of a write. Without it, it is assumed to be. */
  onWriteCheck(isWriting: () => Promise<boolean>): void;
}

export const Credential = v.variant('kind', [
  v.object({ kind: v.literal('bearer'), token: v.string() }),
  v.object({ kind: v.literal('basic'), user: v.string(), password: v.string() }),
]);
export type Credential = v.InferOutput<typeof Credential>;

/** Somewhere that runs go. */
export interface Target {
  readonly name: string;
  readonly capabilities: Capabilities;
  /** Builds and runs. Throws a UserError for what keeps the job from starting. */
  run(execution: Execution): Promise<Outcome>;
  /** The caller's environment says how to reach a server, as through a proxy. */
  sessions(credential: Credential | undefined, caller?: Caller): Promise<Session[]>;
  close(): Promise<void>;
}
