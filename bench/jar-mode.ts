import type { Baseline } from './baseline';
import type { Bench } from './bench';
import { untilQuiet } from './quiet';
import { repeat, report } from './stats';

const TURNS = 3;

/** Ratios are to spark-submit alone, since an unchanged project needs no Maven. */
export async function measureJarMode(bench: Bench, { submits }: Baseline): Promise<void> {
  await bench.cli('shutdown');
  await bench.timeRun('--mode', 'jar');
  const timeAfterPause = async (...flags: string[]): Promise<number> => {
    await untilQuiet();
    return bench.timeRun('--mode', 'jar', ...flags);
  };
  report(
    'Run jar, unchanged, against spark-submit alone',
    await repeat(TURNS, () => timeAfterPause()),
    submits,
  );
  report('  with --no-spare', await repeat(TURNS, () => timeAfterPause('--no-spare')), submits);
}
