import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { globSync } from 'tinyglobby';
import { expect } from 'vitest';
import { jdkRelease } from './jdk';
import { keptAnswer } from './kept-answers';
import { repositoryRoot, scratchFolder, writeFiles } from './scratch';
import { filesIn, keyOfFiles } from './spark-submit';

const TOOLS = {
  maven: ['mvn', '-B', 'test', '-Dmaven.test.failure.ignore=true'],
  sbt: ['sbt', '-batch', 'test'],
  gradle: ['gradle', 'test', '--continue'],
};

/** The parts of test/fixtures/tests with these names, as one project. */
export function testFixture(...names) {
  return Object.assign(
    {},
    ...names.map((name) => filesIn(join(repositoryRoot, 'test/fixtures/tests', name))),
  );
}

/**
 * Expects Sparkloop's verdicts to be those in the build tool's own reports: on the first run, on the second, and after
 * each of `edits`. An edit is a file, a text in it and its replacement, and must change some verdict.
 */
export async function expectVerdictsOf(tool, cli, files, edits) {
  const states = [files];
  for (const [path, before, after] of edits) {
    const last = states.at(-1);
    states.push({ ...last, [path]: String(last[path]).replace(before, after) });
  }
  const reported = (await toolVerdicts(tool, states, cli.env)).map((tests) =>
    tool === 'sbt' ? asMeantBySbt(tests) : tests,
  );
  // Surefire reports the tests of MUnit and specs2 with no name.
  const unnamed = new Set(reported.flat().flatMap(({ suite, name }) => (name ? [] : [suite])));
  const expected = reported.map((tests) => verdictsOf(tests, unnamed));
  expect(new Set(expected.map((verdicts) => JSON.stringify(verdicts))).size).toBe(states.length);
  const runs = [];
  for (const index of [0, ...states.keys()]) {
    const [path] = edits[index - 1] ?? [];
    if (path) cli.write({ [path]: states[index][path] });
    const run = await cli.json(['test']);
    expect(verdictsOf(run.tests, unnamed), run.stderr).toEqual(expected[index]);
    runs.push(run);
  }
  cli.write(Object.fromEntries(edits.map(([path]) => [path, files[path]])));
  return runs;
}

/** sbt's reports leave the outer class off a nested JUnit suite, and have no mark for a test that it counts as canceled. */
function asMeantBySbt(tests) {
  return tests.map(({ suite, name, status }) => ({
    suite: suite === '$Labels' ? 'shop.PricesTest' : suite,
    name,
    status: name === 'assumes()' && status === 'passed' ? 'skipped' : status,
  }));
}

/** The tools spell the names of cases differently, so only those of failed tests that are no cases are compared. */
function verdictsOf(tests, unnamed) {
  const verdictOf = ({ suite, name, status }) => {
    const plain = unnamed.has(suite) ? '' : name.replace(`${suite}.`, '').replace(/\(\)$/, '');
    return [suite.replace(/\$.*/, ''), status, status === 'failed' && !/[[(]/.test(plain) ? plain : ''].join(
      ' ',
    );
  };
  return tests.map(verdictOf).sort();
}

/** The tests in JUnit XML reports. */
export function testsInReport(xml) {
  return [...xml.matchAll(/<testcase\b((?:[^>"]|"[^"]*")*?)(?:\/>|>([^]*?)<\/testcase>)/g)].map(
    ([, attributes, body = '']) => ({
      suite: /classname="([^"]*)"/.exec(attributes)[1],
      name: /\sname="([^"]*)"/.exec(attributes)[1],
      status: /<(?:failure|error)\b/.test(body) ? 'failed' : /<skipped\b/.test(body) ? 'skipped' : 'passed',
    }),
  );
}

function toolVerdicts(tool, states, env) {
  return keptAnswer('test-reports', [tool, TOOLS[tool], jdkRelease(), states.map(keyOfFiles)], async () => {
    let remove;
    const cwd = scratchFolder((removal) => (remove = removal));
    const reports = () =>
      globSync('**/{surefire-reports,test-reports,test-results,scalatest-reports}/**/*.xml', {
        cwd,
        absolute: true,
      });
    try {
      const verdicts = [];
      for (const files of states) {
        writeFiles(cwd, files);
        for (const file of reports()) rmSync(file);
        const [program, ...args] = TOOLS[tool];
        const options = {
          cwd,
          env: { ...env, SPARK_LOCAL_IP: '127.0.0.1' },
          reject: false,
          all: true,
          stdin: 'ignore',
        };
        const { all } = await execa(program, args, options);
        const tests = reports().flatMap((file) => testsInReport(readFileSync(file, 'utf8')));
        if (tests.length === 0) throw new Error(`${program} reported no test:\n${all.slice(-4000)}`);
        verdicts.push(tests);
      }
      return verdicts;
    } finally {
      remove();
    }
  });
}
