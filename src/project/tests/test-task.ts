import * as v from 'valibot';
import { matcher } from '../build/file-set';

const strings = v.optional(v.array(v.string()), () => []);
const texts = v.optional(v.record(v.string(), v.string()), () => ({}));

/** A launcher in dev.sparkloop.runner.tests, with its settings. JUnit 4's tags are the classes of categories. */
export const TestFramework = v.variant('launcher', [
  v.object({
    launcher: v.literal('junit-platform'),
    includeTags: strings,
    excludeTags: strings,
    includeEngines: strings,
    excludeEngines: strings,
    parameters: texts,
  }),
  v.object({ launcher: v.literal('junit4'), includeTags: strings, excludeTags: strings }),
  v.object({ launcher: v.literal('scalatest'), arguments: strings }),
  /** The first of `classNames` that the class path has implements sbt's test interface. */
  v.object({ launcher: v.literal('sbt'), classNames: strings, arguments: strings }),
]);
export type TestFramework = v.InferOutput<typeof TestFramework>;

/** Each is an Ant pattern or %regex[…] for a path such as com/acme/JoinTest.class. No `includes` means all. */
const ClassPatterns = v.object({ includes: strings, excludes: strings });
export type ClassPatterns = v.InferOutput<typeof ClassPatterns>;

/** One step of a build that runs tests, such as an execution of Surefire. */
export const TestTask = v.object({
  name: v.string(),
  frameworks: v.array(TestFramework),
  /** A class must pass all of these. */
  patterns: v.optional(v.array(ClassPatterns), () => []),
  /** Whether a class that the user names runs whatever the patterns say, as with Surefire's -Dtest. */
  namesOverridePatterns: v.optional(v.boolean()),
  javaOptions: strings,
  /** A variable with more options, for tests that the tool would run in its own JVM. */
  optionsVariable: v.optional(v.string()),
  /** These are set once the JVM has started. */
  systemProperties: texts,
  env: texts,
  cwd: v.string(),
  /** Entries after the end of the test class path. */
  moreClasspath: strings,
  /** Absent where all suites share a JVM. */
  suitesPerJvm: v.optional(v.number()),
  /** What the tool would do for these tests and Sparkloop does not, as whole sentences. */
  notices: strings,
  /** Why Sparkloop cannot run these tests as the tool would. It follows the word "because". */
  obstacle: v.optional(v.string()),
});
export type TestTask = v.InferOutput<typeof TestTask>;

/** Gives a test of whether a task takes a class, by its binary name. */
export function classesOf({ patterns }: TestTask): (className: string) => boolean {
  const tests = patterns.map(({ includes, excludes }) => {
    const [included, excluded] = [anyOf(includes), anyOf(excludes)];
    return (path: string) => (includes.length === 0 || included(path)) && !excluded(path);
  });
  return (className) => tests.every((test) => test(`${className.replaceAll('.', '/')}.class`));
}

function anyOf(patterns: string[]): (path: string) => boolean {
  const sourceOf = (pattern: string): string | undefined => /^%regex\[(.*)\]$/s.exec(pattern)?.[1];
  const expressions = patterns.flatMap((pattern) => sourceOf(pattern) ?? []).map(wholeMatch);
  const matchesAnt = matcher(patterns.filter((pattern) => sourceOf(pattern) === undefined));
  return (path) => matchesAnt(path) || expressions.some((expression) => expression.test(path));
}

/** These expressions are written for Java, which has flags inside them and quotes with \Q and \E. */
function wholeMatch(source: string): RegExp {
  const plain = source
    .replaceAll('(?i)', '')
    .replace(/\\Q(.*?)(?:\\E|$)/gs, (_, text: string) => text.replace(/\W/g, '\\$&'));
  return new RegExp(`^(?:${plain})$`, source.includes('(?i)') ? 'i' : '');
}
