import { basename } from 'node:path';
import { glob } from 'tinyglobby';
import type { Failure, Location } from '../common/errors';
import { peekText } from '../common/text';
import { type Frame, parseUncaught } from './stack-trace';

const SOURCE_LIMIT = 4 * 2 ** 20;
const SUMMARY_CHARACTERS = 500;

/** Says why a job failed: its root cause, and the line of the project that is closest to it. */
export async function describeJobFailure(root: string, stderr: string, exitCode: number): Promise<Failure> {
  const chain = parseUncaught(stderr).reverse();
  const [rootCause] = chain;
  if (!rootCause) return { message: `The job exited with code ${exitCode}.` };
  const location = await firstInProject(
    root,
    chain.flatMap(({ frames }) => frames),
  );
  return { message: rootCause.summary.slice(0, SUMMARY_CHARACTERS), ...(location && { location }) };
}

async function firstInProject(root: string, frames: Frame[]): Promise<Location | undefined> {
  const ignore = ['**/target/**', '**/node_modules/**', '**/src/test/**'];
  const sources = await glob('**/*.{java,scala}', { cwd: root, absolute: true, ignore });
  for (const frame of frames) {
    const file = sources.find(
      (source) => basename(source) === frame.fileName && declaresPackageOf(source, frame),
    );
    if (file !== undefined) return { file, line: frame.line };
  }
  return undefined;
}

/** A file's name alone would take Spark's Utils.scala for the project's. */
function declaresPackageOf(source: string, { className }: Frame): boolean {
  const text = peekText(source, SOURCE_LIMIT) ?? '';
  const clauses = [...text.matchAll(/^\s*package\s+(?!object\b)([\p{L}\p{N}_.$]+)/gmu)].map(
    ([, name]) => name,
  );
  const packageName = className.slice(0, Math.max(0, className.lastIndexOf('.')));
  return clauses.length === 0 ? packageName === '' : `${packageName}.`.startsWith(`${clauses.join('.')}.`);
}
