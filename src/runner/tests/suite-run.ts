import { digest } from '../../common/digest';
import { matchesTest } from '../../project/tests/test-filter';
import type { TestTask } from '../../project/tests/test-task';
import { type DriverSpec, reuseKey } from '../local/driver';
import type { RunnerEvent } from '../local/events';
import { type Execution, failed, type Outcome } from '../target';
import type { ChosenClass } from './choose-classes';
import { ProjectSources } from './project-sources';
import { ResultReader } from './result-reader';
import type { BuiltTests } from './test-builder';
import { mayBeOfWarmJvm } from './test-failure';
import type { TestJvms } from './test-jvms';
import { testRequest } from './test-request';
import { keyOf, outermostOf, type TestResult } from './test-result';

/** The classes that the build tool would run in one JVM. */
export interface SuiteGroup {
  built: BuiltTests;
  task: TestTask;
  driver: DriverSpec;
  classes: ChosenClass[];
}

export interface GroupResult {
  results: TestResult[];
  /** Whether every class has had its turn. */
  isComplete: boolean;
  /** Set if the run was stopped, or if the JVM failed in a way that no result shows. */
  outcome?: Outcome;
}

/** One JVM's attempt at a group. */
interface Attempt {
  reader: ResultReader;
  outcome: Outcome | undefined;
  /** The failures that the warm JVM may have caused. They have not been reported. */
  doubted: TestResult[];
  /** A class of the project that has the name of a library's. */
  shadowing?: string;
}

/** Runs groups of suites in a warm JVM where that gives the build tool's verdict, and else in a new one. */
export class SuiteRunner {
  /** The suites that have passed in a new JVM after failing in a warm one, each with the key of its JVM. */
  private readonly needNewJvm = new Set<string>();
  /** The failures that a new JVM has had too, and that are believed from then on. */
  private readonly confirmed = new Set<string>();

  constructor(private readonly jvms: TestJvms) {}

  async run(execution: Execution, group: SuiteGroup, withCoverage: boolean): Promise<GroupResult> {
    const results: TestResult[] = [];
    const report = (result: TestResult): void => {
      results.push(result);
      execution.attach({ type: 'testResult', result });
    };
    const attempt = (classes: ChosenClass[], isWarm: boolean): Promise<Attempt> => {
      const known = new Set(results.map(keyOf));
      const onResult = (result: TestResult): void => void (known.has(keyOf(result)) || report(result));
      return this.attempt(execution, { ...group, classes }, { isWarm, withCoverage, onResult });
    };
    const markOf = (suite: string): string => `${reuseKey(group.driver)} ${outermostOf(suite)}`;
    const marked = group.classes.find(({ name }) => this.needNewJvm.has(markOf(name)));
    if (marked && wantsWarmJvm(execution, group.driver))
      execution.notice(`The tests get a new JVM, because ${marked.name} has failed only in a warm one.`);
    if (marked || !wantsWarmJvm(execution, group.driver))
      return conclude(await attempt(group.classes, false), results, execution);

    const warm = await attempt(group.classes, true);
    if (execution.signal.aborted) return conclude(warm, results, execution);
    const whyAgain = whyNewJvm(warm);
    if (whyAgain !== undefined) {
      execution.notice(`The tests get a new JVM, because ${whyAgain}.`);
      return conclude(await attempt(group.classes, false), results, execution);
    }
    const concluded = conclude(warm, results, execution);
    const suites = new Set(warm.doubted.map(({ suite }) => outermostOf(suite)));
    if (suites.size === 0) return concluded;

    const cause = warm.doubted[0]?.message?.replace(/\s+/g, ' ').slice(0, SHOWN_CAUSE) ?? '';
    execution.notice(
      `A new JVM runs ${[...suites].join(', ')} again, because the warm one may have caused this: ${cause}`,
    );
    const doubtedClasses = group.classes.filter(({ name }) => suites.has(outermostOf(name)));
    const again = conclude(
      await attempt(doubtedClasses.length > 0 ? doubtedClasses : group.classes, false),
      results,
      execution,
    );
    for (const result of again.isComplete ? warm.doubted : []) {
      const hasFailedAgain = results.some(
        (other) => keyOf(other) === keyOf(result) && other.status === 'failed',
      );
      const isAlike = results.some(
        (other) => failureMark(group.driver, other) === failureMark(group.driver, result),
      );
      if (isAlike) this.confirmed.add(failureMark(group.driver, result));
      else if (!hasFailedAgain) this.needNewJvm.add(markOf(result.suite));
    }
    return {
      results,
      isComplete: concluded.isComplete && again.isComplete,
      outcome: again.outcome ?? concluded.outcome,
    };
  }

  private async attempt(
    execution: Execution,
    { built, task, driver, classes }: SuiteGroup,
    {
      isWarm,
      withCoverage,
      onResult,
    }: { isWarm: boolean; withCoverage: boolean; onResult: (result: TestResult) => void },
  ): Promise<Attempt> {
    const sources = new ProjectSources(built.tests.outputs, (name) => built.classes.has(name));
    const doubted: TestResult[] = [];
    const reader = new ResultReader(sources, (result, event) => {
      const isDoubted = isWarm && event && mayBeOfWarmJvm(event);
      if (isDoubted && !this.confirmed.has(failureMark(driver, result))) doubted.push(result);
      // What a stop does to a test is not its verdict.
      else if (event && result.status === 'failed' && execution.signal.aborted)
        onResult({ ...result, message: STOPPED });
      else if (result.status === 'failed' || isWanted(result, classes)) onResult(result);
    });
    const attempt: Attempt = { reader, doubted, outcome: undefined };
    const listen = (event: RunnerEvent): void => {
      if (event.type === 'test' && event.step === 'shadows') attempt.shadowing = event.suite;
      else if (event.type === 'test') reader.read(event);
      else if (event.type === 'covered') {
        const files = event.files.flatMap(({ packageName, fileName, lines }) => {
          const source = sources.find(packageName, fileName);
          return source ? { file: source.path, lines } : [];
        });
        execution.attach({ type: 'coverage', files });
      }
    };
    const watched: Execution = {
      ...execution,
      output(stream, bytes) {
        reader.output(bytes);
        execution.output(stream, bytes);
      },
    };
    const launch = { driver, request: testRequest(built.tests, task, classes, built, withCoverage), listen };
    attempt.outcome = await (isWarm
      ? this.jvms.runWarm(watched, launch)
      : this.jvms.runAlone(watched, launch, built.tests.module));
    return attempt;
  }
}

const SHOWN_CAUSE = 200;
const STOPPED = 'The run was stopped before this test ended.';

/** Without Spark there is little to keep warm. */
export function wantsWarmJvm({ mode, debug }: Execution, { spark }: DriverSpec): boolean {
  return mode === 'jar-class' && !debug && spark.version !== '';
}

/** All that a group's verdicts depend on, besides the project's own classes and resources. */
export function setupOf({ task, driver }: Pick<SuiteGroup, 'task' | 'driver'>): string {
  return digest(JSON.stringify([reuseKey(driver), task]));
}

function failureMark(driver: DriverSpec, result: TestResult): string {
  return digest([reuseKey(driver), keyOf(result), result.message?.split('\n', 1)[0]].join());
}

/** Why a warm JVM has left the whole group undone, if it has. */
function whyNewJvm({ outcome, shadowing, reader }: Attempt): string | undefined {
  if (!outcome) return 'Spark did not start in a warm one';
  if (shadowing !== undefined) return `the project replaces the class ${shadowing} of a library`;
  const isDoubted = reader.abortedWith && mayBeOfWarmJvm(reader.abortedWith);
  return isDoubted ? 'the warm one may have made their framework give up' : undefined;
}

/** A framework may run more than was asked for, or report the rest as skipped. */
function isWanted({ suite, name }: TestResult, classes: ChosenClass[]): boolean {
  const chosen = classes.filter((one) => outermostOf(one.name) === outermostOf(suite));
  return (
    chosen.length === 0 ||
    chosen.some(({ tests }) => tests.length === 0 || tests.some((glob) => matchesTest(glob, name)))
  );
}

/** Gives a verdict to the tests that were running when their JVM's work ended too soon. */
function conclude({ reader, outcome }: Attempt, results: TestResult[], execution: Execution): GroupResult {
  if (execution.signal.aborted) {
    if (!reader.isDone) reader.failRunning({ message: STOPPED });
    return { results, isComplete: false, outcome: { state: 'KILLED' } };
  }
  if (reader.abortedWith) {
    const { message = '', stack = '', file, line } = reader.describe(reader.abortedWith);
    const location = file === undefined || line === undefined ? undefined : { file, line };
    const failure = { message: `The test framework gave up: ${message}\n${stack}`.trim(), location };
    return { results, isComplete: false, outcome: { state: 'FAILED', failure } };
  }
  if (reader.isDone) return { results, isComplete: !reader.wasCutShort };
  const code = outcome?.exitCode ?? 1;
  const cause =
    outcome?.failure?.message ?? `The JVM exited with code ${code}, as after System.exit(${code}).`;
  const message = `${cause} The tests after this one did not run.`;
  if (reader.failRunning({ message })) return { results, isComplete: false };
  return {
    results,
    isComplete: false,
    outcome: failed(
      `The tests' JVM ended before the first test, with code ${code}.\n${reader.looseOutput}`.trim(),
      "Check the build's Java options for tests.",
    ),
  };
}
