import { digest } from '../../common/digest';
import { type DriverSpec, reuseKey } from '../local/driver';
import type { Execution } from '../target';
import { attempt, type Attempt, type AttemptOptions, type SuiteGroup } from './attempt';
import type { TestEvent } from './test-events';
import { isAssertion, mayBeOfClassLoaders } from './test-failure';
import type { TestJvms } from './test-jvms';
import { keyOf, outermostOf, type TestResult } from './test-result';

const SHOWN_CAUSE = 200;

export interface GroupResult extends Attempt {
  results: TestResult[];
}

/** Runs groups of suites in a warm JVM where that gives the build tool's verdict, and else in a new one. */
export class SuiteRunner {
  /** What is known of suites and of failures. Each entry starts with the key of the JVM that it holds for. */
  private readonly hasRunWarm = new Set<string>();
  private readonly failsOnlyWarm = new Set<string>();
  private readonly confirmedFailures = new Set<string>();

  constructor(private readonly jvms: TestJvms) {}

  async run(execution: Execution, group: SuiteGroup, withCoverage: boolean): Promise<GroupResult> {
    const results: TestResult[] = [];
    const report = (result: TestResult): void => {
      results.push(result);
      execution.attach({ type: 'testResult', result });
    };
    const inNewJvm = async (reason?: string): Promise<GroupResult> => {
      if (reason !== undefined) execution.notice(`The tests get a new JVM, because ${reason}.`);
      const known = new Set(results.map(keyOf));
      const onResult = (result: TestResult): void => {
        if (!known.has(keyOf(result))) report(result);
      };
      return {
        ...(await attempt(this.jvms, execution, group, { isWarm: false, withCoverage, onResult })),
        results,
      };
    };
    if (!wantsWarmJvm(execution, group.driver)) return inNewJvm();
    const jvm = reuseKey(group.driver);
    const marked = group.classes.find(({ name }) => this.failsOnlyWarm.has(suiteMark(jvm, name)));
    const reason = group.built.whyNewJvm ?? (marked && `${marked.name} has failed only in a warm one`);
    if (reason !== undefined) return inNewJvm(reason);

    const doubted: TestResult[] = [];
    const onResult: AttemptOptions['onResult'] = (result, event) => {
      if (event && this.isDoubted(jvm, result, event)) doubted.push(result);
      else report(result);
    };
    const warm = await attempt(this.jvms, execution, group, { isWarm: true, withCoverage, onResult });
    if (warm.refusal !== undefined) return inNewJvm(warm.refusal);
    if (warm.abortedWith && mayBeOfClassLoaders(warm.abortedWith))
      return inNewJvm('the warm one may have made their framework give up');
    const verdicts =
      doubted.length === 0 || execution.signal.aborted
        ? doubted
        : await this.confirm(execution, group, doubted);
    // A test may pass and then fail, as when its clean-up throws, so a failure is never taken for a repeat.
    const isRepeat = (verdict: TestResult): boolean =>
      results.some(
        (known) =>
          keyOf(known) === keyOf(verdict) && (verdict.status !== 'failed' || known.status === 'failed'),
      );
    for (const verdict of verdicts) if (!isRepeat(verdict)) report(verdict);
    if (execution.signal.aborted) return { results, isComplete: false, outcome: { state: 'KILLED' } };
    for (const { suite } of results) this.hasRunWarm.add(suiteMark(jvm, suite));
    return { ...warm, results };
  }

  /** Until a suite has had a verdict from a warm JVM, any exception may show that it cannot run in one. */
  private isDoubted(jvm: string, result: TestResult, event: TestEvent): boolean {
    if (result.status !== 'failed' || this.confirmedFailures.has(failureMark(jvm, result))) return false;
    return (
      mayBeOfClassLoaders(event) ||
      (!isAssertion(event) && !this.hasRunWarm.has(suiteMark(jvm, result.suite)))
    );
  }

  /** Gives the verdicts of a new JVM in place of the doubted ones. One that it does not reach stays as it is. */
  private async confirm(
    execution: Execution,
    group: SuiteGroup,
    doubted: TestResult[],
  ): Promise<TestResult[]> {
    const suites = new Set(doubted.map(({ suite }) => outermostOf(suite)));
    const cause = doubted[0]?.message?.replace(/\s+/g, ' ').slice(0, SHOWN_CAUSE) ?? '';
    execution.notice(
      `A new JVM runs ${[...suites].join(', ')} again, in case the warm one caused this: ${cause}`,
    );
    const verdictsOf = async (classes: SuiteGroup['classes']): Promise<TestResult[]> => {
      const results: TestResult[] = [];
      const options = {
        isWarm: false,
        withCoverage: false,
        onResult: (result: TestResult) => void results.push(result),
      };
      const { isComplete } = await attempt(this.jvms, execution, { ...group, classes }, options);
      return doubted.flatMap((warm) => {
        const again = results.find((result) => keyOf(result) === keyOf(warm));
        if (again ?? !isComplete) return again ?? warm;
        // The suite did not fail as a whole this time, so its tests have run.
        const ofSuite = results.filter(({ suite }) => outermostOf(suite) === outermostOf(warm.suite));
        return ofSuite.length > 0 ? ofSuite : warm;
      });
    };
    const isFailing = (verdicts: TestResult[], warm: TestResult): boolean =>
      verdicts.some((verdict) => keyOf(verdict) === keyOf(warm) && verdict.status === 'failed');

    const own = group.classes.filter(({ name }) => suites.has(outermostOf(name)));
    let verdicts = own.length > 0 ? await verdictsOf(own) : [];
    // A suite that passes alone may fail for what another leaves in their JVM, under the build tool too.
    if (own.length < group.classes.length && !doubted.every((warm) => isFailing(verdicts, warm)))
      verdicts = await verdictsOf(group.classes);
    const jvm = reuseKey(group.driver);
    for (const warm of execution.signal.aborted ? [] : doubted) {
      if (!isFailing(verdicts, warm)) this.failsOnlyWarm.add(suiteMark(jvm, warm.suite));
      else if (verdicts.some((verdict) => failureMark(jvm, verdict) === failureMark(jvm, warm)))
        this.confirmedFailures.add(failureMark(jvm, warm));
    }
    return verdicts;
  }
}

/** Without Spark there is little to keep warm. */
export function wantsWarmJvm({ mode, debug }: Execution, { spark }: DriverSpec): boolean {
  return mode === 'jar-class' && !debug && spark.version !== '';
}

/** All that a group's verdicts depend on, besides the project's own classes and resources. */
export function setupOf({ task, driver }: Pick<SuiteGroup, 'task' | 'driver'>): string {
  return digest(JSON.stringify([reuseKey(driver), task]));
}

function suiteMark(jvm: string, suite: string): string {
  return `${jvm} ${outermostOf(suite)}`;
}

/** Numbers are left out, since ids of stages and objects differ from run to run. */
function failureMark(jvm: string, result: TestResult): string {
  return digest(
    [jvm, keyOf(result), result.message?.split('\n', 1)[0]?.replace(/[\da-f]*\d[\da-f]*/g, '')].join(),
  );
}
