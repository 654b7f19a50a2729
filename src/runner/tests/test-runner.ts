import { UserError } from '../../common/errors';
import type { Storage } from '../../common/paths';
import { counted } from '../../common/quantities';
import { Serial } from '../../project/build/serial';
import { didYouMean, wrongCall } from '../../project/discovery/wrong-call';
import type { TestChoice } from '../../project/jobs/kinds/test';
import type { Operation, Project } from '../../project/project';
import { matchesTest, parseFilter, type TestFilter } from '../../project/tests/test-filter';
import type { SessionPool } from '../local/session-pool';
import { type Execution, failed, type Outcome } from '../target';
import { AffectedSuites } from './affected-suites';
import type { SuiteGroup } from './attempt';
import { chooseClasses } from './choose-classes';
import { type FailedTest, FailedTests } from './failed-tests';
import { type GroupResult, setupOf, SuiteRunner, wantsWarmJvm } from './suite-run';
import { type BuildOptions, type BuiltTests, rootsOf, TestBuilder } from './test-builder';
import { TestJvms } from './test-jvms';
import { testRequest } from './test-request';
import { keyOf, type ListedTest, outermostOf, WHOLE_SUITE } from './test-result';

/** Runs a project's tests on this machine, one run at a time, since they share their folders. */
export class TestRunner {
  private readonly queue = new Serial();
  private readonly builder: TestBuilder;
  private readonly jvms: TestJvms;
  private readonly suites: SuiteRunner;
  private readonly failures: FailedTests;
  private readonly affected = new AffectedSuites();
  private current: string | undefined;

  constructor(project: Project, pool: SessionPool, storage: Storage) {
    this.builder = new TestBuilder(project, storage.cache);
    this.jvms = new TestJvms(pool, storage);
    this.suites = new SuiteRunner(this.jvms);
    this.failures = new FailedTests(storage.state);
  }

  run(execution: Execution, choice: TestChoice): Promise<Outcome> {
    if (this.current !== undefined) execution.progress(`Waiting for the tests of run ${this.current}`);
    return this.queue.run(() => {
      this.current = execution.id;
      return this.runInTurn(execution, choice).finally(() => (this.current = undefined));
    }, execution.signal);
  }

  /** The tests that a run would have. The frameworks name the suites, and the sources add what those cannot. */
  list(choice: TestChoice, operation: Operation): Promise<ListedTest[]> {
    return this.queue.run(async () => {
      const filters = choice.filters.map(parseFilter);
      const built = await this.build(filters, choice, operation);
      const listed: ListedTest[] = [];
      for (const group of this.groupsOf(built, filters, choice))
        listed.push(...(await this.listGroup(group, operation)));
      if (!choice.failed) this.requireMatches(filters, listed, built);
      return listed;
    }, operation.signal);
  }

  close(): void {
    this.builder.close();
  }

  private async runInTurn(execution: Execution, choice: TestChoice): Promise<Outcome> {
    execution.report({ state: 'BUILDING' });
    const filters = choice.filters.map(parseFilter);
    const built = await this.build(filters, choice, execution, {
      isFresh: execution.mode === 'jar',
      onDriver: (driver) => {
        if (wantsWarmJvm(execution, driver)) this.jvms.warmUp(driver);
      },
    });
    execution.report({ problems: built.flatMap(({ warnings }) => warnings) });
    const all = this.groupsOf(built, filters, choice);
    const groups = choice.affected ? this.affectedAmong(all) : all;
    for (const notice of new Set(groups.flatMap(({ task }) => task.notices))) execution.notice(notice);
    if (choice.failed) this.forgetDeleted(built);

    const ended: GroupResult[] = [];
    for (const group of groups.flatMap(byJvm)) {
      const result = await this.suites.run(execution, group, choice.coverage === true);
      if (result.outcome?.state === 'KILLED') return result.outcome;
      this.remember(group, result);
      ended.push(result);
    }
    const results = ended.flatMap((group) => group.results);
    const failures = results.filter(({ status }) => status === 'failed').length;
    const broken = ended.find(({ outcome }) => outcome)?.outcome;
    if (broken) return broken;
    if (!choice.failed && groups === all && ended.every(({ isComplete }) => isComplete))
      this.requireMatches(filters, results, built);
    if (failures > 0) return failed(`${failures} of ${counted(results.length, 'test')} failed.`);
    if (results.length === 0)
      execution.notice(
        choice.failed ? 'No test failed last time.' : 'The build has no tests that it would run.',
      );
    return { state: 'FINISHED' };
  }

  private async build(
    filters: TestFilter[],
    choice: TestChoice,
    operation: Operation,
    options: BuildOptions = {},
  ): Promise<BuiltTests[]> {
    const failing = this.failures.read().map(({ module }) => module);
    const modules = (await this.builder.modulesFor(filters, operation)).filter(
      ({ module }) => !choice.failed || failing.includes(module.id),
    );
    const built: BuiltTests[] = [];
    for (const tests of modules) {
      for (const notice of tests.notices) operation.notice(notice);
      if (tests.tasks.length > 0 || tests.failure)
        built.push(
          await this.builder.build(
            tests,
            filters,
            operation,
            built.length === 0 ? options : { ...options, onDriver: undefined },
          ),
        );
    }
    return built;
  }

  /** One for each task that has a class to run. */
  private groupsOf(modules: BuiltTests[], filters: TestFilter[], choice: TestChoice): SuiteGroup[] {
    return modules.flatMap((built) => {
      const { tests, classes: compiled, sources } = built;
      const failed = choice.failed ? this.failedIn(built) : undefined;
      return built.tasks.flatMap(({ task, driver }) => {
        const classes = chooseClasses(task, tests, compiled, {
          filters,
          failed,
          sourceOf: (name) => sources.get(name),
        });
        if (classes.length === 0) return [];
        if (task.obstacle === undefined) return { built, task, driver, classes };
        throw new UserError(
          `Sparkloop cannot run the tests of ${tests.module.id} as ${task.name} would, because ${task.obstacle}.`,
          {
            remedy: 'Run them with the build tool.',
          },
        );
      });
    });
  }

  /** Suites that failed come first. If no class has changed, something else has, and all run. */
  private affectedAmong(groups: SuiteGroup[]): SuiteGroup[] {
    const changed = groups.map((group) => {
      const { tests, classes } = group.built;
      return this.affected.among(
        tests.module.id,
        group.classes.map(({ name }) => name),
        classes,
        setupOf(group),
      );
    });
    const hasChanges = changed.some((names) => names.length > 0);
    const ranked = groups.map((group, index) => {
      const failing = new Set(this.failedIn(group.built).map(({ suite }) => outermostOf(suite)));
      const hasFailed = ({ name }: { name: string }): boolean => failing.has(outermostOf(name));
      const others = group.classes.filter(
        (one) => !hasFailed(one) && (!hasChanges || changed[index]?.includes(one.name)),
      );
      const first = group.classes.filter(hasFailed);
      return { group: { ...group, classes: [...first, ...others] }, rank: first.length > 0 ? 0 : 1 };
    });
    return ranked
      .sort((a, b) => a.rank - b.rank)
      .map(({ group }) => group)
      .filter(({ classes }) => classes.length > 0);
  }

  private failedIn({ tests }: BuiltTests): FailedTest[] {
    return this.failures.read().filter(({ module }) => module === tests.module.id);
  }

  private forgetDeleted(modules: BuiltTests[]): void {
    for (const { tests, classes } of modules)
      this.failures.update(tests.module.id, [], (topClass) => !classes.has(topClass));
  }

  private remember(group: SuiteGroup, { results, isComplete }: GroupResult): void {
    const { tests, classes } = group.built;
    const chosen = isComplete ? group.classes : [];
    const whole = chosen.filter((one) => one.tests.length === 0).map(({ name }) => name);
    this.affected.noteRun(tests.module.id, whole, classes, setupOf(group));
    // Another task may be the one that runs a class, so only a class with results has surely run.
    const reported = new Set(results.map(({ suite }) => outermostOf(suite)));
    this.failures.update(
      tests.module.id,
      results,
      (topClass) => reported.has(topClass) && whole.includes(topClass),
    );
  }

  private async listGroup(
    { built, task, driver, classes }: SuiteGroup,
    operation: Operation,
  ): Promise<ListedTest[]> {
    const found = await this.jvms.list(driver, testRequest(built, task, classes), operation);
    const declared = new Map(
      this.builder.suites.suitesIn(rootsOf(built.tests)).map((suite) => [suite.name, suite]),
    );
    return [...new Set(found.map(({ suite }) => suite))].flatMap((suite) => {
      const source = declared.get(suite);
      const named = found.filter((event) => event.suite === suite).flatMap(({ name }) => name ?? []);
      const names = named.length > 0 ? named : (source?.tests.map(({ name }) => name) ?? []);
      const globs = classes.find(({ name }) => outermostOf(name) === outermostOf(suite))?.tests ?? [];
      const placeOf = (name: string | undefined): Pick<ListedTest, 'file' | 'line'> => {
        const { location } =
          source?.tests.find((test) => name !== undefined && matchesTest(test.name, name)) ?? source ?? {};
        return location ? { file: location.file, line: location.line } : {};
      };
      const hasNested = found.some((event) => event.suite.startsWith(`${suite}$`));
      if (names.length === 0) return hasNested ? [] : { suite, ...placeOf(undefined) };
      return [...new Set(names)]
        .filter((name) => globs.length === 0 || globs.some((glob) => matchesTest(glob, name)))
        .map((name) => ({ suite, name, ...placeOf(name) }));
    });
  }

  private requireMatches(filters: TestFilter[], found: ListedTest[], built: BuiltTests[]): void {
    const sourceOf = (suite: string): string | undefined =>
      built.map(({ sources }) => sources.get(suite)).find(Boolean);
    const matches = (filter: TestFilter, { suite, name }: ListedTest): boolean =>
      [suite, outermostOf(suite)].some((one) => filter.takes(one, sourceOf(one))) &&
      (filter.test === undefined ||
        name === undefined ||
        name === WHOLE_SUITE ||
        matchesTest(filter.test, name));
    // A suite of suites reports under the names of the others.
    const isOfOthers = found.some((test) => !filters.some((filter) => matches(filter, test)));
    const unmatched = filters.find((filter) => !found.some((test) => matches(filter, test)));
    if (!unmatched || isOfOthers) return;
    const suites = built.flatMap(({ tests }) => this.builder.suites.suitesIn(rootsOf(tests)));
    const named = suites.filter(({ name, location }) => unmatched.takes(name, location.file));
    const names =
      unmatched.test === undefined || named.length === 0
        ? suites.filter((suite) => !named.includes(suite)).map(({ name }) => name)
        : named.flatMap(({ name: suite, tests }) => tests.map(({ name }) => keyOf({ suite, name })));
    const isLeftOut =
      named.length > 0 &&
      (unmatched.test === undefined || names.some((key) => key.endsWith(`#${unmatched.test ?? ''}`)));
    throw wrongCall(
      `No test matches ${unmatched.text}.`,
      isLeftOut
        ? "The build's includes, excludes or tags leave it out."
        : (didYouMean(unmatched.text, names) ?? '"sparkloop test --list" lists the tests.'),
    );
  }
}

/** Splits a task's classes as the build does among its JVMs. */
function byJvm(group: SuiteGroup): SuiteGroup[] {
  const size = group.task.suitesPerJvm ?? Infinity;
  const tops = [...new Set(group.classes.map(({ name }) => outermostOf(name)))];
  return Array.from({ length: Math.max(1, Math.ceil(tops.length / size)) }, (_, index) => ({
    ...group,
    classes: group.classes.filter(({ name }) => Math.floor(tops.indexOf(outermostOf(name)) / size) === index),
  }));
}
