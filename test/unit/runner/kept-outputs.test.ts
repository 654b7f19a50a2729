import { appendFileSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { KEPT_LIMITS, keptCopyOf, KeptOutputs } from '../../../src/runner/data/kept-outputs';
import { PlaceList } from '../../../src/runner/data/place-list';
import { scratchFolder, writeFiles } from '../../support/scratch';

function project(limits = {}) {
  const root = scratchFolder(onTestFinished);
  const kept = new KeptOutputs(join(root, 'state'), { ...KEPT_LIMITS, ...limits });
  let runs = 0;
  function run(text, place = `file:${join(root, 'out')}`) {
    rmSync(join(root, 'out'), { recursive: true, force: true });
    writeFiles(root, { 'out/a=1/part-0.json': text });
    const list = new PlaceList(0);
    list.add({ isOutput: true, format: 'json', place, schema: 'n int', options: { token: 'secret' } });
    const folder = join(root, 'state/runs', String(++runs));
    const [output] = kept.keep(list.places(), folder, true);
    const read = () => {
      const copy = keptCopyOf(output, folder);
      return copy.data
        ? readFileSync(join(copy.data.paths[0].slice('file:'.length), 'a=1/part-0.json'), 'utf8')
        : copy;
    };
    return { output, read };
  }
  return { root, kept, run };
}

test('an output is kept through its overwriting, without its secrets, until a file is changed in place', () => {
  const { root, run } = project();
  const [first, second] = [run('one'), run('two')];
  expect([first.read(), second.read()]).toEqual(['one', 'two']);
  expect(JSON.stringify(first.output)).not.toContain('secret');
  appendFileSync(join(root, 'out/a=1/part-0.json'), '!');
  expect(second.read()).toContain('changed in place');
});

test('an output that is too large or elsewhere says so', () => {
  const { run } = project({ runBytes: 3 });
  expect(run('four').read()).toContain('too large');
  const remote = run('', 's3a://me:word@bucket/out');
  expect([remote.read(), remote.output.place]).toEqual([
    'it is not a file on this machine',
    's3a://me:********@bucket/out',
  ]);
});

test.each([{ runs: 2 }, { bytes: 7 }])('the oldest copies go beyond %o, and all after a week', (limits) => {
  const { kept, run } = project(limits);
  const runs = ['one', 'two', 'six'].map((text) => run(text));
  expect(runs.map(({ read }) => read())).toEqual([expect.stringContaining('has been deleted'), 'two', 'six']);
  kept.prune([], Date.now() + 8 * 24 * 3600 * 1000);
  expect(runs[2].read()).toContain('has been deleted');
});
