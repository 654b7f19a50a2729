import { expect, onTestFinished, test, vi } from 'vitest';
import { activityPrinter } from '../../../src/cli/activities';

test('a count that rises is printed now and then, and each other activity once', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const lines = [];
  const print = activityPrinter((line) => lines.push(line));
  for (let files = 1; files <= 300; files++) {
    print(`Downloading: ${files}`);
    vi.advanceTimersByTime(100);
  }
  print('Compiling');
  vi.advanceTimersByTime(60_000);
  print('Compiling');
  expect(lines).toEqual(['Downloading: 1…', 'Downloading: 201…', 'Compiling…']);
});
