import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { cliFor, printed } from '../support/cli';
import { attach, portOf } from '../support/jdb';
import { scratchFolder } from '../support/scratch';
import { junitClass, PRICES, PRICES_TEST, SHOP_EDITS, shopPom, verdictsIn } from '../support/shop-tests';
import { expectVerdictsOf, testFixture, testsInReport } from '../support/tool-verdicts';

const files = { ...testFixture('java'), 'pom.xml': shopPom() };
const root = scratchFolder(afterAll, files);
const cli = cliFor(root, afterAll);

/** Adds files to the project for one test. */
function withFiles(added) {
  cli.write(added);
  onTestFinished(() => {
    for (const path of Object.keys(added)) {
      if (files[path]) cli.write({ [path]: files[path] });
      else rmSync(join(root, path));
    }
  });
}

test("JUnit's verdicts are Surefire's, again and after edits, in one warm JVM", async () => {
  const runs = await expectVerdictsOf('maven', cli, files, SHOP_EDITS);
  expect(runs.map(({ sessionId }) => sessionId)).toEqual(
    runs.map(() => expect.stringMatching(runs[0].sessionId)),
  );
  expect(runs[0]).toMatchObject({ kind: 'test', state: 'FAILED', processExitCode: 1 });
  expect(runs.map(({ stderr }) => stderr).join()).not.toMatch(/new JVM|replaced|Maven builds/);
});

test('a failure has its line, both values and its own output, and the run has logs, a report and XML', async () => {
  const run = await cli.json(['test', 'PricesTest', '--junit-xml', 'reports/junit.xml']);
  expect(run.tests).toContainEqual({
    suite: 'shop.PricesTest',
    name: 'isWrong',
    status: 'failed',
    durationMs: expect.any(Number),
    message: 'expected: <gift> but was: <sale>',
    file: join(root, PRICES_TEST),
    line: 50,
    expected: 'gift',
    actual: 'sale',
    stack: '  at shop.PricesTest.isWrong(PricesTest.java:50)',
    output: 'its own output\n',
  });
  expect(verdictsIn(run)).toMatchObject({ 'isPositive(long)[1]': 'passed', 'isPositive(long)[2]': 'failed' });
  expect(run.tests).toMatchObject(testsInReport(readFileSync(join(root, 'reports/junit.xml'), 'utf8')));
  expect((await cli(['logs', run.id])).stdout).toMatch(
    /its own output\n {2}FAIL {2}isWrong[^]*Tests: 2 failed, 8 passed, 2 skipped/,
  );
  expect((await cli.json(['schema', `${PRICES}:11`])).columns).toMatchObject([{ type: 'bigint' }]);
  const { queries } = await cli.json(['report', run.id]);
  expect(queries).toContainEqual(
    expect.objectContaining({ location: { file: join(root, PRICES_TEST), line: 31 } }),
  );
});

test.for([
  ['shop.PricesTest#isWrong', ['isWrong']],
  ['PricesTest#isPositive(long)[3]', ['isPositive(long)[2]', 'isPositive(long)[3]']],
  ['*#isOff', ['isOff', 'isOff']],
  ['PricesTest.Labels', ['sale']],
  ['src/test/java/shop/SecondTest.java#comp*', ['compares']],
])('the filter %s chooses its tests', async ([filter, names]) => {
  expect((await cli.json(['test', filter])).tests.map(({ name }) => name)).toEqual(names);
});

test.for([
  ['PriceTest', 'Did you mean shop.PricesTest'],
  ['PricesTest#dubles', 'Did you mean shop.PricesTest#doubles'],
  ['PricesTest#isLeftOut', 'tags leave it out'],
])('the filter %s matches nothing, and exits with 2', async ([filter, remedy]) => {
  expect(await cli(['test', filter])).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(remedy) });
});

test('--list names the tests with their lines, and is no run', async () => {
  const before = await cli.json(['runs']);
  const { tests } = await cli.json(['test', '--list']);
  expect(tests).toContainEqual({
    suite: 'shop.PricesTest',
    name: 'doubles',
    file: join(root, PRICES_TEST),
    line: 27,
  });
  expect(tests.map(({ name }) => name)).not.toContain('isLeftOut');
  expect(await cli.json(['runs'])).toHaveLength(before.length);
});

test('--failed runs what failed last, until it is mended', async () => {
  withFiles(junitClass('MendedTest', { a: '', b: 'fail();' }));
  await cli(['test', 'MendedTest']);
  const again = () => cli.json(['test', '--failed', 'MendedTest']);
  expect(verdictsIn(await again())).toEqual({ b: 'failed' });
  cli.write(junitClass('MendedTest', { a: '', b: '' }));
  expect(verdictsIn(await again())).toEqual({ b: 'passed' });
  expect(await again()).toMatchObject({
    tests: [],
    processExitCode: 0,
    stderr: expect.stringContaining('No test failed'),
  });
});

test('--watch runs the suites that a save can affect, the failed ones first', async () => {
  const value = (number) => ({
    'src/main/java/shop/Value.java': `package shop; class Value { static int get() { return ${number}; } }`,
  });
  withFiles({
    ...value(1),
    ...junitClass('WatchedATest', { uses: 'assertEquals(1, Value.get());' }),
    ...junitClass('WatchedBTest', { apart: '' }),
    ...junitClass('WatchedCTest', { broken: 'fail();' }),
  });
  const watching = cli(['test', '--watch', 'Watched*']);
  await printed(watching, 'Waiting for a save');
  const next = printed(watching, 'Waiting for a save');
  cli.write(value(2));
  expect((await next).match(/(?:PASS|FAIL) +\w+/g)).toEqual(['FAIL  broken', 'FAIL  uses']);
  watching.kill('SIGINT');
  expect((await watching).exitCode).toBe(130);
});

test('coverage includes the code of tasks', async () => {
  const { coverage } = await cli.json(['test', 'PricesTest#doubles', '--coverage']);
  const { lines } = coverage.find(({ file }) => file === join(root, PRICES));
  expect(lines).toEqual(
    expect.arrayContaining([
      { line: 12, isCovered: true, branches: 0, coveredBranches: 0 },
      { line: 17, isCovered: false, branches: 2, coveredBranches: 0 },
    ]),
  );
  const { stdout } = await cli(['test', 'PricesTest.Labels', '--coverage']);
  expect(stdout).toMatch(/Prices\.java +2\/7 +28 % +7-13, 18\n/);
});

test('a debugger stops in a test', async () => {
  withFiles(junitClass('DebuggedTest', { stops: 'assertTrue(true);' }));
  const running = cli(['test', 'DebuggedTest', '--debug']);
  const { ask } = await attach(await portOf(running));
  await ask('stop at shop.DebuggedTest:4', 'Deferring');
  expect(await ask('cont', 'bci=')).toContain('shop.DebuggedTest.stops(), line=4');
  await ask('cont', 'The application exited');
  expect(await running).toMatchObject({ exitCode: 0, stdout: expect.stringContaining('PASS  stops') });
});

test('a compile error in a test has its place, and runs no stale class', async () => {
  withFiles({ [PRICES_TEST]: String(files[PRICES_TEST]).replace('Prices.withTax', 'Prices.nothing') });
  expect(await cli.json(['test'])).toMatchObject({
    processExitCode: 1,
    tests: [],
    problems: [{ location: { file: join(root, PRICES_TEST), line: 31 } }],
  });
});

test('a test that only a flat class path lets pass is run again in a new JVM', async () => {
  withFiles(
    junitClass('FlatTest', { loads: 'ClassLoader.getSystemClassLoader().loadClass("shop.Prices");' }),
  );
  for (const notice of ['A new JVM runs shop.FlatTest again', 'has failed only in a warm one']) {
    expect(await cli.json(['test', 'FlatTest'])).toMatchObject({
      tests: [{ status: 'passed' }],
      stderr: expect.stringContaining(notice),
    });
  }
});

test('a suite that fails for what another has left in their JVM fails, though it passes alone', async () => {
  withFiles({
    ...junitClass('LeftATest', { leaves: 'Prices.loads = -1;' }),
    ...junitClass('LeftBTest', { divides: 'assertEquals(1, 1 / (Prices.loads + 1));' }),
  });
  expect(verdictsIn(await cli.json(['test', 'Left*']))).toEqual({ leaves: 'passed', divides: 'failed' });
  expect((await cli(['test', 'Left*'])).stderr).not.toContain('new JVM');
});

describe('a test that does not end well gets a true verdict, and the next run works', () => {
  const expectNextRunToWork = async () => expect((await cli(['test', 'PricesTest.Labels'])).exitCode).toBe(0);

  test('System.exit', async () => {
    withFiles(junitClass('ExitTest', { a: '', b: 'System.exit(0);', c: '' }));
    const run = await cli.json(['test', 'ExitTest']);
    expect([run.processExitCode, verdictsIn(run)]).toEqual([1, { a: 'passed', b: 'failed' }]);
    expect(run.tests[1].message).toContain('System.exit(0)');
    await expectNextRunToWork();
  });

  test('a hang', async () => {
    withFiles(junitClass('HangTest', { a: 'System.out.println("hanging"); Thread.sleep(600_000);', b: '' }));
    const running = cli(['test', 'HangTest', '--show-output']);
    await printed(running, 'hanging');
    running.kill('SIGINT');
    const { exitCode, stdout } = await running;
    expect([exitCode, stdout.match(/(?:PASS|FAIL) +\w+/g)]).toEqual([130, ['FAIL  a']]);
    expect((await cli(['test', 'HangTest', '--timeout', '0.5'])).exitCode).toBe(124);
    await expectNextRunToWork();
  });

  test('too little memory', async () => {
    withFiles(junitClass('HungryTest', { eats: 'assertNotNull(new long[Integer.MAX_VALUE]);' }));
    expect(await cli.json(['test', 'HungryTest'])).toMatchObject({
      processExitCode: 1,
      tests: [{ name: 'eats', status: 'failed', message: expect.stringContaining('OutOfMemoryError') }],
    });
    await expectNextRunToWork();
  });
});
