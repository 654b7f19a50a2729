import * as v from 'valibot';
import { CheckReport } from '../checks/rules/report';
import { Caller } from '../common/environment';
import { Failure, MissingTool } from '../common/errors';
import { JobOptions } from '../project/jobs/job';
import { TestChoice } from '../project/jobs/kinds/test';
import { Modules } from '../project/settings/modules';
import { SqlTable } from '../runner/attachments/tables';
import { Credential, Session } from '../runner/target';
import { ListedTest } from '../runner/tests/test-result';
import { CatalogEntry } from '../runner/data/catalog';
import { PREVIEW_ROWS } from '../runner/data/data-table';
import { Statistics } from '../runner/data/statistics';
import { CatalogOwner, DataSubject, OutputDiff, Preview } from '../runs/data/data-calls';
import { FileSteps } from '../runs/data/file-steps';
import { EffectiveConfig } from '../runs/config/config-report';
import { Report } from '../runs/report/report';
import { type OutputChunk, OutputStream, Run, RunRequest } from '../runs/run';
import { ATTACHMENT_NAMES } from '../runner/attachments/attachments';

/** Credentials by the URL of the target that each was given for. */
const Credentials = v.optional(v.record(v.string(), Credential));
const Start = { caller: Caller, credentials: Credentials };
const Question = { caller: Caller, request: RunRequest };
const RunId = v.object({ id: v.string() });
const RowLimit = v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(PREVIEW_ROWS.most));
const Nothing = v.object({});

/** Every call that a client can make, with the schemas of its parameters and its result. */
export const calls = {
  /**
   * Answers as soon as the run exists. With the trigger `save`, it replaces the same job's earlier run on
   * that target where that is safe, and otherwise waits for it.
   */
  startRun: {
    params: v.object({ ...Start, request: RunRequest, trigger: Run.entries.trigger }),
    result: Run,
  },
  /** Gives the ids of all the runs in order, dependencies included, and of those that were asked for. */
  startRuns: {
    params: v.object({
      ...Start,
      requests: v.array(RunRequest),
      parallel: v.number(),
      /** The client will call `offerInput` for each run that it asks for. */
      hasInput: v.optional(v.boolean()),
    }),
    result: v.object({ all: v.array(v.string()), asked: v.array(v.string()) }),
  },
  /** Sends a `progress` message each time the job waits for standard input, and answers when the run has ended. */
  offerInput: { params: RunId, result: Nothing },
  /** The answer to such a message. No bytes end the input. */
  writeInput: { params: v.object({ id: v.string(), base64: v.string() }), result: Nothing },
  /** Follows again the runs that an earlier service left on their servers. */
  resumeRuns: { params: v.object(Start), result: Nothing },
  rerun: { params: v.object({ ...Start, id: v.string() }), result: Run },
  /** Newest first. */
  listRuns: { params: Nothing, result: v.array(Run) },
  getRun: { params: RunId, result: Run },
  getReport: { params: RunId, result: Report },
  /** The content of an attachment, for `parseContent`. Undefined if the run has none. A list begins at `from`. */
  getAttachment: {
    params: v.object({ id: v.string(), name: v.picklist(ATTACHMENT_NAMES), from: v.optional(v.number()) }),
    result: v.unknown(),
  },
  /** The attachment `tables`, as clients of the first release ask for it. */
  getTables: { params: RunId, result: v.array(SqlTable) },
  /** The Datasets that a source file's calls used and made: in the given run, or else in the newest that has any. */
  getSteps: {
    params: v.object({ file: v.string(), id: v.optional(v.string()) }),
    result: v.optional(FileSteps),
  },
  /** These four read data in a session. They send `progress` messages, and can be cancelled. */
  preview: { params: v.object({ ...Start, subject: DataSubject, limit: RowLimit }), result: Preview },
  statistics: { params: v.object({ ...Start, subject: DataSubject }), result: Statistics },
  diffData: {
    params: v.object({
      caller: Caller,
      ids: v.tuple([v.string(), v.string()]),
      key: v.array(v.string()),
      limit: RowLimit,
    }),
    result: v.array(OutputDiff),
  },
  listCatalog: {
    params: v.object({ ...Start, owner: CatalogOwner, parent: v.optional(CatalogEntry) }),
    result: v.array(CatalogEntry),
  },
  /** These three answer when the run has ended. */
  stopRun: { params: RunId, result: Run },
  killRun: { params: RunId, result: Run },
  disconnectRun: { params: RunId, result: Run },
  stopAll: { params: Nothing, result: v.array(Run) },
  /** Sends `output` messages, then answers: at the end of the log so far or, with `follow`, of the run. */
  readOutput: { params: v.object({ id: v.string(), from: v.number(), follow: v.boolean() }), result: Run },
  /** The local sessions, and those of the remote targets that are named. */
  listSessions: {
    params: v.object({
      targets: v.optional(v.array(v.string())),
      caller: v.optional(Caller),
      credentials: Credentials,
    }),
    result: v.array(Session),
  },
  /** Warms a local session for a job, or for the project's first Spark module. Sends `progress` messages. */
  startSession: {
    params: v.object({ caller: Caller, job: v.optional(v.string()), options: v.optional(JobOptions) }),
    result: Session,
  },
  /** Compiles unsaved text, by path, so that saving it costs less. It never runs, and reaches no jar. */
  precompile: {
    params: v.object({ caller: Caller, texts: v.record(v.string(), v.string()) }),
    result: Nothing,
  },
  restartSession: { params: v.object({ id: v.string() }), result: Session },
  stopSession: { params: v.object({ id: v.string() }), result: Nothing },
  /** These two are for a server's own sessions, such as a JobServer's contexts. */
  createRemoteSession: {
    params: v.object({ ...Start, target: v.string(), id: v.string(), options: JobOptions }),
    result: Session,
  },
  stopRemoteSession: { params: v.object({ ...Start, target: v.string(), id: v.string() }), result: Nothing },
  /** Builds the job, copies the jars that it needs beside Spark into a folder, and gives their list's path. */
  writeJarsList: {
    params: v.object({ caller: Caller, job: v.optional(v.string()), folder: v.string() }),
    result: v.string(),
  },
  /** These three build the job, and run none of its code. With no job named, `check` takes all. */
  check: { params: v.object(Question), result: v.array(CheckReport) },
  effectiveConfig: { params: v.object(Question), result: EffectiveConfig },
  commandLine: {
    params: v.object({ ...Question, as: v.picklist(['spark-submit', 'curl']) }),
    result: v.string(),
  },
  /** Compiles the tests, and runs none. Sends `progress` messages. */
  listTests: { params: v.object({ caller: Caller, tests: TestChoice }), result: v.array(ListedTest) },
  /** The modules with their Spark, for the language server. A folder with no build has none. */
  listModules: { params: v.object({ caller: Caller }), result: Modules },
  /** Fetches a JDK or a build tool that a run lacked. Sends `progress` messages. */
  install: { params: v.object({ caller: Caller, missing: MissingTool }), result: Nothing },
  shutdown: { params: Nothing, result: Nothing },
} as const;

export type CallName = keyof typeof calls;
export type Params<Name extends CallName> = v.InferOutput<(typeof calls)[Name]['params']>;
export type Result<Name extends CallName> = v.InferOutput<(typeof calls)[Name]['result']>;

export const ClientMessage = v.variant('type', [
  v.object({ type: v.literal('call'), call: v.number(), name: v.string(), params: v.unknown() }),
  v.object({ type: v.literal('cancel'), call: v.number() }),
]);
export type ClientMessage = v.InferOutput<typeof ClientMessage>;

/** Sent to every client. */
export const ServiceEvent = v.variant('type', [
  v.object({ type: v.literal('run'), run: Run }),
  v.object({ type: v.literal('runsRemoved'), ids: v.array(v.string()) }),
  /** All the local sessions, whenever one changes. */
  v.object({ type: v.literal('sessions'), sessions: v.array(Session) }),
]);
export type ServiceEvent = v.InferOutput<typeof ServiceEvent>;

export const ServiceMessage = v.variant('type', [
  ...ServiceEvent.options,
  v.object({ type: v.literal('result'), call: v.number(), result: v.optional(v.unknown()) }),
  v.object({ type: v.literal('failure'), call: v.number(), failure: Failure }),
  v.object({ type: v.literal('progress'), call: v.number(), activity: v.string() }),
  v.object({
    type: v.literal('output'),
    call: v.number(),
    stream: OutputStream,
    base64: v.string(),
    next: v.number(),
  }),
]);
export type ServiceMessage = v.InferOutput<typeof ServiceMessage>;

export interface CallOptions {
  signal?: AbortSignal;
  onProgress?(activity: string): void;
  /** While a returned promise is pending, the connection reads nothing more. */
  onOutput?(chunk: OutputChunk): void | Promise<void>;
}

/** A connection to one project's service. A failed call rejects with a UserError. */
export interface ServiceClient {
  call<Name extends CallName>(name: Name, params: Params<Name>, options?: CallOptions): Promise<Result<Name>>;
  /** Returns the way to stop listening. */
  onEvent(listener: (event: ServiceEvent) => void): () => void;
  /** Settles when the connection has ended, for any reason. */
  readonly closed: Promise<void>;
  close(): void;
}
