import * as v from 'valibot';

// What `sparkloop serve` has beyond Libra. Old clients and servers stay in use, so this may only grow.

/** The extra part of the health reply, by which a client knows the server. */
export const ServeFacts = v.object({
  version: v.string(),
  features: v.array(v.string()),
  maxBodyBytes: v.number(),
  maxUploadBytes: v.number(),
  javaVersion: v.string(),
  scalaVersion: v.string(),
});
export type ServeFacts = v.InferOutput<typeof ServeFacts>;

export const FEATURES = ['uploads', 'runs'];

export const ServedRun = v.object({
  id: v.string(),
  sessionId: v.string(),
  /** A later server may add states that are not final. */
  state: v.string(),
  exitCode: v.nullable(v.number()),
  /** Why the server could not run the job or see it through. The job's own exception is in its stderr. */
  error: v.nullable(v.string()),
  appId: v.nullable(v.string()),
  activity: v.nullable(v.string()),
  endedAt: v.nullable(v.string()),
});
export type ServedRun = v.InferOutput<typeof ServedRun>;

export const OutputPiece = v.object({
  /** stdout, stderr or notice. */
  stream: v.string(),
  /** In base64. */
  data: v.string(),
  next: v.number(),
});
export type OutputPiece = v.InferOutput<typeof OutputPiece>;

/** One page of output, and one message on the socket. `done` means that nothing follows. */
export const RunUpdate = v.object({ run: ServedRun, output: v.array(OutputPiece), done: v.boolean() });
export type RunUpdate = v.InferOutput<typeof RunUpdate>;

export const PING_MS = 15_000;

/** What no file system, URI or list of Spark's takes as a plain part of a name. */
const UNSAFE = /^[. ]|[. ]$|[\p{Cc}\p{Cs}/\\:*?"<>|#]/gu;
const MAX_NAME_BYTES = 200;

export function isUploadName(name: string): boolean {
  return name !== '' && name === toUploadName(name) && Buffer.byteLength(name) <= MAX_NAME_BYTES;
}

export function toUploadName(name: string): string {
  return name.replace(UNSAFE, '_');
}

export function uploadPath(sha256: string, name: string): string {
  return `upload:${sha256}/${name}`;
}
