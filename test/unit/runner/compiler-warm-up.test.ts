import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { deferred } from '../../../src/common/deferred';
import { CompilerWarmUp } from '../../../src/runner/build/compiler-warm-up';
import { scratchFolder } from '../../support/scratch';

function setUp(name, onCompile = () => undefined) {
  const file = join(scratchFolder(onTestFinished, { [name]: 'saved' }), name);
  const project = { warmUp: vi.fn(async () => undefined), precompile: vi.fn(async () => onCompile()) };
  const job = { program: { kind: 'class', mainClass: 'Job' }, options: {}, source: { file } };
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  return { file, project, job, warmUp: new CompilerWarmUp(project) };
}

test('scalac is warmed once, in a pause after a run, and last with the saved text', async () => {
  const { file, project, job, warmUp } = setUp('Job.scala');
  warmUp.startWhenQuiet(job);
  expect(project.precompile).not.toHaveBeenCalled();
  vi.runAllTimers();
  await vi.waitFor(() => expect(project.precompile.mock.lastCall[0]).toEqual({ [file]: 'saved' }), 30_000);
  expect(project.precompile.mock.calls.length).toBeGreaterThan(5);
  expect(project.warmUp).not.toHaveBeenCalled();
  warmUp.startWhenQuiet(job);
  expect(vi.getTimerCount()).toBe(0);
});

test('a build that begins in the pause puts the warming off, and Java needs none', () => {
  const { job, warmUp } = setUp('Job.scala');
  warmUp.startWhenQuiet(job);
  expect(vi.getTimerCount()).toBe(1);
  warmUp.giveWay();
  warmUp.startWhenQuiet({ ...job, source: { file: 'Job.java' } });
  expect(vi.getTimerCount()).toBe(0);
});

test('a build that begins meanwhile waits for one compile at most', async () => {
  const { promise, resolve } = deferred();
  const { project, job, warmUp } = setUp('Job.scala', () => (warmUp.giveWay(), resolve()));
  warmUp.start(job);
  await promise;
  await new Promise(setImmediate);
  expect(project.precompile).toHaveBeenCalledTimes(1);
});
