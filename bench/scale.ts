import type { Bench } from './bench';
import { addSources } from './projects';
import { untilQuiet } from './quiet';
import { median, repeat, report, reportFigure } from './stats';

const FILES = { java: 2000, scala: 300 };
const EDITS = 15;

/** The sizes take turns, so that a JVM that gets quicker with time favours neither. */
export async function measureScale(bench: Bench): Promise<void> {
  const files = FILES[bench.language];
  const editsWith = async (count: number): Promise<number[]> => {
    const remove = addSources(bench.root, bench.language, count);
    await repeat(3, () => bench.timeEdit());
    await untilQuiet();
    const edits = await repeat(EDITS, () => bench.timeEdit());
    remove();
    return edits;
  };
  const before = await editsWith(files / 10);
  const large = await editsWith(files);
  const small = [...before, ...(await editsWith(files / 10))];
  report(`One-file edit among ${files / 10} files`, small);
  report(`One-file edit among ${files} files`, large);
  reportFigure('  as a multiple of the smaller', `${(median(large) / median(small)).toFixed(2)} ×`);
}
