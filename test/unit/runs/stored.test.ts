import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readConfig } from '../../../src/project/config/read';
import { tables } from '../../../src/runner/attachments/tables';
import { coverage } from '../../../src/runner/attachments/coverage';
import { datasets } from '../../../src/runner/attachments/datasets';
import { places } from '../../../src/runner/attachments/places';
import { KeptOutputs } from '../../../src/runner/data/kept-outputs';
import { tests } from '../../../src/runner/attachments/tests';
import { FailedTests } from '../../../src/runner/tests/failed-tests';
import { History } from '../../../src/runs/record/history';
import { readLog } from '../../../src/runs/output/log-reader';
import { buildReport } from '../../../src/runs/report/build';
import { profile } from '../../../src/runner/attachments/profile';
import { repositoryRoot, scratchFolder } from '../../support/scratch';

// Real runs wrote these files. Every later release must open them.
const folder = join(repositoryRoot, 'test/fixtures/stored/v1');
const history = new History(folder);

async function textOf(run, wanted) {
  let text = '';
  const reading = { from: 0, follow: false, signal: new AbortController().signal };
  for await (const { stream, bytes } of readLog(run, undefined, reading)) {
    if (stream === wanted) text += bytes;
  }
  return text;
}

test('runs of format 1 open with their output', async () => {
  expect(history.list()).toMatchObject([
    { id: '2', job: 'SQL', kind: 'sql', state: 'FINISHED', hasTables: true },
    { id: '1', job: 'daily', kind: 'class', state: 'FINISHED', exitCode: 0, hasReport: true },
  ]);
  expect(await textOf(history.folderOf('1'), 'stdout')).toMatch(
    /^Revenue by region\n[^]*Orders counted: 11\n$/,
  );
});

test('a profile and tables of format 1 open', () => {
  const report = buildReport(history.get('1'), profile.read(history.folderOf('1')), () => undefined);
  expect(report).toMatchObject({
    findings: [],
    queries: [{ name: 'show at SalesReport.java:29', rows: 4 }, { name: 'count at SalesReport.java:30' }],
  });
  expect(tables.read(history.folderOf('2'))).toMatchObject([{ rows: [['1', null]] }]);
});

test('a sparkloop.json of format 1 opens', async () => {
  const { jobs, targets } = await readConfig(folder);
  expect([Object.keys(jobs), Object.keys(targets)]).toEqual([
    ['daily'],
    ['team', 'cluster', 'livy', 'snappy'],
  ]);
});

test('a run of tests opens with its results, its coverage and the list of failures', async () => {
  const state = join(folder, '../tests-v1');
  const runs = new History(state);
  const run = runs.folderOf('1');
  const name = 'leavesOutCancelledOrders';
  expect(runs.list()).toMatchObject([{ kind: 'test', testCounts: { failed: 1 }, hasCoverage: true }]);
  expect(tests.read(run)).toMatchObject([{ name, expected: '[2, 7]', line: 21 }]);
  expect(coverage.read(run)[0].lines.filter(({ isCovered }) => isCovered)).toMatchObject([{ line: 37 }]);
  expect(new FailedTests(state).read()).toMatchObject([{ name }]);
  expect(await textOf(run, 'results')).toContain(`FAIL  ${name}`);
});

test("a run's Datasets and places open, and its kept output is deleted when it is old", () => {
  const state = scratchFolder(onTestFinished);
  cpSync(join(folder, '../data-v1'), state, { recursive: true });
  const run = new History(state).folderOf('1');
  expect(datasets.read(run)).toMatchObject([
    { columns: [{ name: 'id' }, { name: 'n' }, { type: 'struct<n:string>' }] },
  ]);
  expect(places.read(run)).toMatchObject([
    { format: 'csv', rows: 1 },
    { format: 'json', kept: { folder: 'outputs/1' } },
  ]);
  const isKeptOn = (day) => {
    new KeptOutputs(state).prune([], Date.parse(day));
    return existsSync(join(run, 'outputs/1'));
  };
  expect([isKeptOn('2026-12-26'), isKeptOn('2027-01-26')]).toEqual([true, false]);
});
