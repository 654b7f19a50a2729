import { existsSync } from 'node:fs';
import { basename, isAbsolute } from 'node:path';
import { glob } from 'tinyglobby';
import { explain } from '../checks/explain/explain';
import { CHECKPOINT_REFUSAL, missingPathIn } from '../checks/explain/spark';
import type { Failure, Location } from '../common/errors';
import { peekText } from '../common/text';
import { isInside } from '../project/inputs';
import { type Frame, parseLastPrinted, parseUncaught, summaryOf, type Thrown } from './stack-trace';

const SOURCE_LIMIT = 4 * 2 ** 20;
const SUMMARY_CHARACTERS = 500;
const REFUSAL_CHARACTERS = 4000;

/** A job that catches an exception prints it and exits at once. One further back was probably handled. */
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
  const ignore = ['**/target/**', '**/node_modules/**', '**/src/test/**'];
  const sources = await glob('**/*.{java,scala}', { cwd: root, absolute: true, ignore });
  const frames = chain.flatMap((thrown) => thrown.frames);
  const location =
    firstInProject(root, sources, frames) ?? lineNaming(missingPathIn(rootCause.text), sources);
  const remedy = explain(chain.map(({ text }) => text));
  const message = fatal.length > 0 ? summarize(rootCause) : `${exited}, after ${summarize(rootCause)}`;
  return { message, ...(remedy && { remedy }), ...(location && { location }) };
}

/** What certainly ended the job. In two cases Spark ends the JVM itself, with no exception in `main`. */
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

function firstInProject(root: string, sources: string[], frames: Frame[]): Location | undefined {
  for (const { className, fileName, line } of frames) {
    const file =
      className === undefined
        ? [fileName].find((script) => isOwnScript(root, script))
        : sources.find((source) => basename(source) === fileName && declaresPackageOf(source, className));
    if (file !== undefined) return { file, line };
  }
  return undefined;
}

/** Spark 3 looks for a path on a pooled thread, whose trace has no frame of the job's. Only a sole match counts. */
function lineNaming(path: string | undefined, sources: string[]): Location | undefined {
  if (path === undefined) return undefined;
  const namesPath = (text: string): boolean =>
    [...text.matchAll(/"(?:file:\/*|\.?\/)?([^"]+?)\/?"/g)].some(([, literal = '']) =>
      path.endsWith(`/${literal}`),
    );
  const found = sources.flatMap((file) =>
    (peekText(file, SOURCE_LIMIT) ?? '')
      .split(/\r\n?|\n/)
      .flatMap((text, index) => (namesPath(text) ? [{ file, line: index + 1 }] : [])),
  );
  return found.length === 1 ? found[0] : undefined;
}

/** A project often holds its virtual environment. */
function isOwnScript(root: string, file: string): boolean {
  return isAbsolute(file) && isInside(root, file) && !/\bsite-packages\b/.test(file) && existsSync(file);
}

/** A file's name alone would take Spark's Utils.scala for the project's. */
function declaresPackageOf(source: string, className: string): boolean {
  const text = peekText(source, SOURCE_LIMIT) ?? '';
  const clauses = [...text.matchAll(/^\s*package\s+(?!object\b)([\p{L}\p{N}_.$]+)/gmu)].map(
    ([, name]) => name,
  );
  const packageName = className.slice(0, Math.max(0, className.lastIndexOf('.')));
  return clauses.length === 0 ? packageName === '' : `${packageName}.`.startsWith(`${clauses.join('.')}.`);
}
