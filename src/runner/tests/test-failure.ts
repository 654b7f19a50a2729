import { stripVTControlCharacters } from 'node:util';
import type { ProjectSources } from './project-sources';
import type { Frame, TestEvent } from './test-events';
import type { TestResult } from './test-result';

const SHOWN_FRAMES = 6;

/** These say what failed in their message, so their class is left out. */
const ASSERTION =
  /Assertion|ComparisonFail|TestFailedException|^munit\.|^org\.specs2\.|^java\.lang\.Exception$/;

/** Messages that hold both sides of a comparison, from frameworks whose exceptions do not. */
const COMPARISONS = [
  /expected: ?<(?<expected>.*)> but was: ?<(?<actual>.*)>$/s,
  /^Expected (?<expected>.*?), but got (?<actual>.*)$/s,
  /^(?<actual>.*?) (?:did not equal|was not equal to|did not contain the same elements as|!=) (?<expected>.*)$/s,
];

/** Errors that a second class loader can cause, where the build tool's flat class path would not. */
const OF_CLASS_LOADERS =
  /\.(?:ClassNotFound|ClassCast|ScalaReflection|IllegalAccess|TypeNotPresent)Exception|\.(?:NoClassDefFound|IllegalAccess|Linkage|Verify|IncompatibleClassChange|ServiceConfiguration|AbstractMethod|OutOfMemory)Error/;

const NOT_OPEN =
  /cannot access class \S+ \(in module ([\w.]+)\) because module \S+ does not export ([\w.]+)|module ([\w.]+) does not "opens ([\w.]+)"/;

type Details = Pick<TestResult, 'message' | 'file' | 'line' | 'expected' | 'actual' | 'stack'>;

export function describeThrown(event: TestEvent, sources: ProjectSources): Details {
  const { causes } = event;
  const [thrown] = causes;
  if (!thrown) return { message: 'The framework did not say why the test failed.' };
  const textOf = ({ className, message }: TestEvent['causes'][number]): string =>
    stripVTControlCharacters(message ? `${className}: ${message}` : className);
  const saysAll = ASSERTION.test(thrown.className) && thrown.message !== '';
  const message = saysAll ? stripVTControlCharacters(thrown.message) : textOf(thrown);
  const frames = causes.flatMap((cause) => cause.frames);
  const [place] = [...sources.placesOf(frames, 'test'), ...sources.placesOf(frames, 'main')];
  const seen = new Set<string>();
  const stack = causes.flatMap((cause, index) => [
    ...(index > 0 && !message.includes(textOf(cause))
      ? [`Caused by: ${textOf(cause).split('\n', 1)[0] ?? ''}`]
      : []),
    ...shortStack(cause.frames, sources, saysAll).filter((line) => !seen.has(line) && seen.add(line)),
  ]);
  const sides =
    event.expected === undefined
      ? COMPARISONS.map((form) => form.exec(message)?.groups).find(Boolean)
      : event;
  return {
    message: [message, ...adviceFor(causes.map(textOf).join('\n'))].join('\n'),
    ...place,
    ...(sides && { expected: sides.expected, actual: sides.actual }),
    stack: stack.join('\n'),
  };
}

/** Whether a test that failed like this in a warm JVM might pass in a new one. */
export function mayBeOfClassLoaders(event: TestEvent): boolean {
  const { causes, hasSplitClasses } = event;
  // Two copies of a class that meet cause an exception of any kind, but hardly a wrong value.
  if (hasSplitClasses && !isAssertion(event)) return true;
  return causes.some(({ className, message }) => OF_CLASS_LOADERS.test(`${className} ${message}`));
}

export function isAssertion({ causes }: TestEvent): boolean {
  return causes.every(({ className }) => ASSERTION.test(className));
}

/** The project's frames. An exception that is no assertion keeps the one that threw it too. */
function shortStack(frames: Frame[], sources: ProjectSources, isOfAssertion: boolean): string[] {
  return frames
    .filter((frame, depth) => (depth === 0 && !isOfAssertion) || sources.fileOf(frame) !== undefined)
    .slice(0, SHOWN_FRAMES)
    .map(
      ({ className, method, fileName, line }) =>
        `  at ${className}.${method}(${line > 0 ? `${fileName}:${line}` : 'Unknown Source'})`,
    );
}

function adviceFor(text: string): string[] {
  const [, ...groups] = NOT_OPEN.exec(text) ?? [];
  const name = groups.filter(Boolean).join('/');
  return name
    ? [
        `Unlike spark-submit, a build does not open the JDK to Spark. Add --add-opens=${name}=ALL-UNNAMED to its Java options for tests.`,
      ]
    : [];
}
