import { unresolvedNameIn } from '../../checks/explain/spark';
import type { Failure, Location } from '../../common/errors';
import { nearest } from '../../common/nearest';
import { peekText } from '../../common/text';
import { languageOf, SourceCalls, type StringLiteral } from '../../project/discovery/calls';
import type { SourceLines } from './source-lines';
import { parseCallSite } from './stack-trace';

const SOURCE_LIMIT = 2 ** 20;

/** Spark 4 names the call that made an expression which failed in a task (SPARK-45022). */
const CALLED_FROM = /^== DataFrame ==\n"(.+)" was called from\n([^]+)/m;

/** For an expression in SQL, Spark prints its line with carets under it. */
const SQL_FRAGMENT = /^== SQL ?\(line \d+, position \d+\) ==\n(?:.*\n)*?(.*)\n( *)(\^+)$/m;

type Placed = Pick<Failure, 'location' | 'fix'>;

/** Moves a failure from the call that threw it to the expression at fault. `texts` are those of its exceptions. */
export function placeOnExpression(
  texts: string[],
  thrownAt: Location | undefined,
  lines: SourceLines,
): Placed {
  const unresolved = texts.map(unresolvedNameIn).find(Boolean);
  if (unresolved && thrownAt) return onName(unresolved, thrownAt);
  const all = texts.join('\n');
  const [, method, stack = ''] = CALLED_FROM.exec(all) ?? [];
  const madeAt = lines.firstIn(parseCallSite(stack));
  if (madeAt) {
    const source = sourceAt(madeAt);
    const calls = source.calls.filter(({ name, at }) => name === method && source.lineOf(at) === madeAt.line);
    const offset = calls.length === 1 ? source.tokens[calls[0]?.at ?? 0]?.offset : undefined;
    return { location: offset === undefined ? madeAt : { ...madeAt, ...source.positionOf(offset) } };
  }
  const [, line = '', indent = '', carets = ''] = SQL_FRAGMENT.exec(all) ?? [];
  const fragment = line.slice(indent.length, indent.length + carets.length);
  if (!thrownAt || fragment === '') return { location: thrownAt };
  const source = sourceAt(thrownAt);
  const [only, ...others] = source.strings.filter(({ text }) => text.includes(fragment));
  if (!only || others.length > 0) return { location: thrownAt };
  return { location: { ...thrownAt, ...source.positionOf(only.start + only.text.indexOf(fragment)) } };
}

/** The name is looked for in the calls that span the line, and else taken only if the file has it once. */
function onName({ name, known }: { name: string; known: string[] }, thrownAt: Location): Placed {
  const source = sourceAt(thrownAt);
  const word = new RegExp(
    `(?<![\\p{L}\\p{N}_])${name.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')}(?![\\p{L}\\p{N}_])`,
    'u',
  );
  const naming = source.strings.filter(({ text }) => word.test(text));
  const isInFailedCall = ({ at }: StringLiteral): boolean =>
    source
      .callsAround(at)
      .some(
        (call) =>
          source.lineOf(call.at) <= thrownAt.line &&
          thrownAt.line <= source.lineOf(call.last) &&
          !isBlock(source, call.at, at),
      );
  // withColumn("total", col("total")) fails for its second string.
  const isNewName = ({ at }: StringLiteral): boolean =>
    /^(?:withColumn|as|alias|name)$/.test(source.textAt(at - 2));
  const inCall = naming.filter((literal) => isInFailedCall(literal) && !isNewName(literal));
  const lineOf = ({ at }: StringLiteral): number => source.lineOf(at);
  const found =
    inCall.find((literal) => lineOf(literal) >= thrownAt.line) ??
    inCall.at(-1) ??
    (naming.length === 1 ? naming[0] : undefined);
  if (!found) return { location: thrownAt };
  const [right] = nearest(name, known, 1);
  return {
    location: { ...thrownAt, ...source.positionOf(found.start + found.text.search(word)) },
    ...(right !== undefined && { fix: { wrong: name, right } }),
  };
}

/** Whether a token is in a block among a call's arguments, such as a test's body, which has calls of its own. */
function isBlock(source: SourceCalls, callAt: number, at: number): boolean {
  return source.blockOf(at) > callAt;
}

function sourceAt({ file }: Location): SourceCalls {
  return new SourceCalls(file.endsWith('.py') ? '' : (peekText(file, SOURCE_LIMIT) ?? ''), languageOf(file));
}
