import { explain } from '../../checks/explain/explain';
import { CHECKPOINT_REFUSAL, missingPathIn } from '../../checks/explain/spark';
import type { Failure } from '../../common/errors';
import { placeOnExpression } from './expression';
import { SourceLines } from './source-lines';
import { parseLastPrinted, parseUncaught, summaryOf, type Thrown } from './stack-trace';
import { wordingFor } from '../../project/build-tools/find';

const SUMMARY_CHARACTERS = 500;
const REFUSAL_CHARACTERS = 4000;

/**
 * A printed stack trace counts as the cause if at most this many lines follow it. An earlier one was probably
 * handled.
 */
const LINES_AFTER_TRACE = 3;

/** Spark's own exit codes. */
const TASK_OUT_OF_MEMORY = 52;
const MAIN_NOT_LOADED = 101;

/** Says why a job failed: its root cause, the line of the project that is closest to it, and what to do. */
export async function describeJobFailure(root: string, stderr: string, exitCode: number): Promise<Failure> {
  const exited = `The job exited with code ${exitCode}`;
  const fatal = fatalChain(stderr, exitCode);
  const chain = (fatal.length > 0 ? fatal : parseLastPrinted(stderr, LINES_AFTER_TRACE)).reverse();
  const [rootCause] = chain;
  if (!rootCause) return { message: `${exited}.` };
  const lines = await SourceLines.of(root);
  // Spark 3 looks for a path on a pooled thread, whose trace has no frame of the job's.
  const missing = missingPathIn(rootCause.text);
  const thrownAt =
    lines.firstIn(chain.flatMap(({ frames }) => frames)) ??
    (missing === undefined ? undefined : lines.naming(missing));
  const texts = chain.map(({ text }) => text);
  const { location, fix } = placeOnExpression(texts, thrownAt, lines);
  const remedy = explain(texts, wordingFor(root));
  const message = fatal.length > 0 ? summarize(rootCause) : `${exited}, after ${summarize(rootCause)}`;
  return { message, ...(remedy && { remedy }), ...(location && { location }), ...(fix && { fix }) };
}

/**
 * The exception that certainly ended the job, with its causes. With two exit codes Spark ends the JVM itself, and
 * `main` throws nothing.
 */
function fatalChain(stderr: string, exitCode: number): Thrown[] {
  if (exitCode === MAIN_NOT_LOADED) {
    const text = /^Error: Failed to load .*/m.exec(stderr)?.[0];
    if (text !== undefined) return [{ text, frames: [] }];
  }
  const outOfMemory =
    exitCode === TASK_OUT_OF_MEMORY ? stderr.lastIndexOf('\njava.lang.OutOfMemoryError') : -1;
  return parseUncaught(
    outOfMemory === -1 ? stderr : `Exception in thread "main" ${firstTrace(stderr.slice(outOfMemory + 1))}`,
  );
}

function firstTrace(text: string): string {
  return text.split(/\n(?!\t)/, 1)[0] ?? '';
}

function summarize(thrown: Thrown): string {
  return thrown.text.startsWith(CHECKPOINT_REFUSAL)
    ? thrown.text.slice(CHECKPOINT_REFUSAL.length, REFUSAL_CHARACTERS)
    : summaryOf(thrown).slice(0, SUMMARY_CHARACTERS);
}
