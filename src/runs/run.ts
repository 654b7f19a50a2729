import * as v from 'valibot';
import { Failure, Problem } from '../common/errors';
import { JobOptions, Mode } from '../project/jobs/job';
import { DebugAddress, Handle } from '../runner/target';
import { KindName } from '../project/jobs/kinds/kinds';
import { TestChoice } from '../project/jobs/kinds/test';
import { ATTACHMENT_FACTS } from '../runner/attachments/attachments';

const FINAL_STATES = ['FINISHED', 'FAILED', 'KILLED', 'LOST'] as const;

export const RunState = v.picklist([
  'QUEUED',
  'BUILDING',
  'SUBMITTED',
  'CONNECTED',
  'RUNNING',
  'UNKNOWN',
  ...FINAL_STATES,
]);
export type RunState = v.InferOutput<typeof RunState>;

export function isFinal(state: RunState): boolean {
  return FINAL_STATES.some((final) => final === state);
}

/** What was asked for. A rerun asks for it again. */
export const RunRequest = v.object({
  /** A name from sparkloop.json, a class name, or the absolute path of a source, SQL or Python file. */
  job: v.optional(v.string()),
  /** SQL to run in place of a job. */
  sql: v.optional(v.string()),
  /** Tests to run in place of a job. Of the options they take only `mode` and `timeout`. */
  tests: v.optional(TestChoice),
  /** These win over the job's own options. */
  options: JobOptions,
  /** The JVM waits for a debugger. A rerun does not. */
  debug: v.optional(v.boolean()),
  /** The most rows that a SQL result shows. */
  rowLimit: v.optional(v.number()),
});
export type RunRequest = v.InferOutput<typeof RunRequest>;

/** The fields of a run. Times are ISO 8601. */
export const RunFields = v.object({
  id: v.string(),
  job: v.string(),
  /** What kind of program it runs. The first release did not record it. */
  kind: v.optional(KindName),
  mainClass: v.optional(v.string()),
  mode: Mode,
  target: v.string(),
  state: RunState,
  /** What the CLI exits with. Null until the run has ended. */
  exitCode: v.nullable(v.number()),
  appId: v.nullable(v.string()),
  description: v.optional(v.string()),
  trigger: v.picklist(['manual', 'save']),
  /** The request, with its secrets masked. */
  request: RunRequest,
  createdAt: v.string(),
  endedAt: v.optional(v.string()),
  transitions: v.array(v.object({ state: RunState, at: v.string() })),
  /** From 2 on, for a run that repeats one that failed. */
  attempt: v.optional(v.number()),
  /** The run that repeats this one. */
  retriedAs: v.optional(v.string()),
  /** The first run of the jobs that were started together with this one. */
  batch: v.optional(v.string()),
  /** It never began, because a job that it depends on did not finish. */
  skipped: v.optional(v.boolean()),
  handle: v.optional(Handle),
  result: v.optional(v.unknown()),
  /** What is happening now, while the run is not final. */
  activity: v.optional(v.string()),
  awaitsDebugger: v.optional(DebugAddress),
  ...ATTACHMENT_FACTS,
  /** The SHA-256 of its stdout, if it began and was followed throughout. */
  stdoutDigest: v.optional(v.string()),
  /** How its stdout compares with that of the same job's run before it. */
  comparison: v.optional(v.object({ run: v.string(), differs: v.boolean() })),
  /** Which of Stop (with Kill) and Disconnect apply while the run is not final. */
  canStop: v.boolean(),
  canDisconnect: v.boolean(),
  sessionId: v.optional(v.string()),
  uiUrl: v.optional(v.string()),
  /** The file with Spark's own log for this run. */
  sparkLog: v.optional(v.string()),
  /** Compiler errors and warnings. Absent until a build has ended. */
  problems: v.optional(v.array(Problem)),
  /** Why it did not finish. For an exception, `location` is the job's own line. */
  failure: v.optional(Failure),
});

/** A run as it is stored, sent to clients and printed by `--json`. */
export const Run = v.pipe(
  RunFields,
  v.transform((run) => ({ ...run, kind: run.kind ?? kindInFirstRelease(run) })),
);
export type Run = v.InferOutput<typeof Run>;

/** That release had three kinds: only a class had a main class, and of the other two only SQL ran in a session. */
function kindInFirstRelease({ mainClass, mode }: v.InferOutput<typeof RunFields>): KindName {
  if (mainClass !== undefined) return 'class';
  return mode === 'jar-class' ? 'sql' : 'python';
}

/** Whether a service could follow the run again: its state is unknown, and its server can be asked about it. */
export function isResumable({ state, handle }: Run): boolean {
  return state === 'UNKNOWN' && handle !== undefined;
}

/**
 * `status` is our own lines, state changes among them. `build` is the build tool's output, and `results` are those of
 * tests. A stream is stored by its place in this list.
 */
export const OutputStream = v.picklist(['stdout', 'stderr', 'status', 'build', 'results']);
export type OutputStream = v.InferOutput<typeof OutputStream>;

export interface OutputChunk {
  stream: OutputStream;
  /** May end in the middle of a line or a character. */
  bytes: Buffer;
  /** The offset from which to go on reading after this chunk. */
  next: number;
}
