import * as v from 'valibot';

/** Lines and columns count from 1. */
export const Location = v.object({ file: v.string(), line: v.number(), column: v.optional(v.number()) });
export type Location = v.InferOutput<typeof Location>;

export const Problem = v.object({
  severity: v.picklist(['error', 'warning']),
  message: v.string(),
  location: v.optional(Location),
});
export type Problem = v.InferOutput<typeof Problem>;

/** A program that Sparkloop can fetch: "jdk" with its major version, or the id of a build tool. */
export const MissingTool = v.object({ tool: v.string(), version: v.optional(v.number()) });
export type MissingTool = v.InferOutput<typeof MissingTool>;

/** An error as it is stored and sent. */
export const Failure = v.object({
  message: v.string(),
  remedy: v.optional(v.string()),
  location: v.optional(Location),
  /** A misspelt name at `location`, and the nearest one that exists. */
  fix: v.optional(v.object({ wrong: v.string(), right: v.string() })),
  /** The call itself was wrong, so nothing was tried. The CLI exits with 2. */
  wrongCall: v.optional(v.boolean()),
  /** What would put it right, if the user agrees to have it fetched. */
  missing: v.optional(MissingTool),
});
export type Failure = v.InferOutput<typeof Failure>;

/** Something that the user can put right. It is shown as its message and remedy, with no stack trace. */
export class UserError extends Error {
  readonly failure: Failure;

  constructor(message: string, details: Omit<Failure, 'message'> = {}) {
    super(message);
    this.failure = { message, ...details };
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function toFailure(error: unknown): Failure {
  return error instanceof UserError ? error.failure : { message: messageOf(error) };
}

export function describeLocation({ file, line, column }: Location): string {
  return column === undefined ? `${file}:${line}` : `${file}:${line}:${column}`;
}

export function describeFailure({ message, remedy, location }: Failure): string {
  const text = location ? `${describeLocation(location)}: ${message}` : message;
  return remedy ? `${text}\n${remedy}` : text;
}

export function hasCode(error: unknown, code: string): boolean {
  return error instanceof Error && 'code' in error && error.code === code;
}
