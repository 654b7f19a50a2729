import { matchesTest } from '../../project/tests/test-filter';
import type { TestTask } from '../../project/tests/test-task';
import type { DriverSpec } from '../local/driver';
import type { RunnerEvent } from '../local/events';
import { type Execution, failed, type Outcome } from '../target';
import type { ChosenClass } from './choose-classes';
import { ProjectSources } from './project-sources';
import { ResultReader } from './result-reader';
import type { BuiltTests } from './test-builder';
import type { TestEvent } from './test-events';
import type { TestJvms } from './test-jvms';
import { testRequest } from './test-request';
import { outermostOf, type TestResult } from './test-result';

const STOPPED = 'The run was stopped before this test ended.';

/** The classes that the build tool would run in one JVM. */
export interface SuiteGroup {
  built: BuiltTests;
  task: TestTask;
  driver: DriverSpec;
  classes: ChosenClass[];
}

export interface AttemptOptions {
  isWarm: boolean;
  withCoverage: boolean;
  /** `event` is undefined for a test that its framework never ended. */
  onResult: (result: TestResult, event: TestEvent | undefined) => void;
}

/** How one JVM's attempt at a group ended. */
export interface Attempt {
  /** Whether every class has had its turn. */
  isComplete: boolean;
  /** Set if the run was stopped, or if the JVM failed in a way that no result shows. */
  outcome?: Outcome;
  /** What a framework gave up with. */
  abortedWith?: TestEvent;
  /** Why a warm JVM did not begin the tests. */
  refusal?: string;
}

export async function attempt(
  jvms: TestJvms,
  execution: Execution,
  { built, task, driver, classes }: SuiteGroup,
  { isWarm, withCoverage, onResult }: AttemptOptions,
): Promise<Attempt> {
  const sources = new ProjectSources(built.tests.outputs, (name) => built.classes.has(name));
  const reader = new ResultReader(sources, (result, event) => {
    const hasFailed = result.status === 'failed';
    // What a stop does to a test is not its verdict.
    if (hasFailed && execution.signal.aborted) onResult({ ...result, message: STOPPED }, undefined);
    else if (hasFailed || isWanted(result, classes)) onResult(result, event);
  });
  let refusal: string | undefined;
  const listen = (event: RunnerEvent): void => {
    if (event.type === 'test' && event.step === 'shadows')
      refusal = `the project replaces the class ${event.suite} of a library`;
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
  const request = testRequest(built, task, classes, { isWarm, withCoverage });
  const launch = { driver, request, listen };
  const outcome = await (isWarm
    ? jvms.runWarm(watched, launch)
    : jvms.runAlone(watched, launch, built.tests.module));
  if (execution.signal.aborted) {
    if (!reader.isDone) reader.failRunning({ message: STOPPED });
    return { isComplete: false, outcome: { state: 'KILLED' } };
  }
  if (!outcome) return { isComplete: false, refusal: 'Spark did not start in a warm one' };
  return refusal === undefined ? conclude(reader, outcome) : { isComplete: false, refusal };
}

/** A framework may run more than was asked for, or report the rest as skipped. */
function isWanted({ suite, name }: TestResult, classes: ChosenClass[]): boolean {
  const chosen = classes.filter((one) => outermostOf(one.name) === outermostOf(suite));
  return (
    chosen.length === 0 ||
    chosen.some(({ tests }) => tests.length === 0 || tests.some((glob) => matchesTest(glob, name)))
  );
}

/** Gives a verdict to the tests that were running if their JVM's work ended too soon. */
function conclude(reader: ResultReader, { exitCode = 1, failure }: Outcome): Attempt {
  const { abortedWith } = reader;
  if (abortedWith) {
    const { message = '', stack = '', file, line } = reader.describe(abortedWith);
    const location = file === undefined || line === undefined ? undefined : { file, line };
    const gaveUp = { message: `The test framework gave up: ${message}\n${stack}`.trim(), location };
    return { isComplete: false, abortedWith, outcome: { state: 'FAILED', failure: gaveUp } };
  }
  if (reader.isDone) return { isComplete: !reader.wasCutShort };
  const cause =
    failure?.message ?? `The JVM exited with code ${exitCode}, as after System.exit(${exitCode}).`;
  if (reader.failRunning({ message: `${cause} The tests after this one did not run.` }))
    return { isComplete: false };
  const message = `The tests' JVM ended before the first test, with code ${exitCode}.\n${reader.looseOutput}`;
  return { isComplete: false, outcome: failed(message.trim(), "Check the build's Java options for tests.") };
}
