import type { Bench } from './bench';
import { untilQuiet } from './quiet';
import { report, timed } from './stats';

const MAIN_CLASS = 'bench.LongJob';

/** Shows that nothing that makes a short job quick makes a long one slow. */
export async function measureLongJob(bench: Bench): Promise<void> {
  let expected: string | undefined;
  const timeChecked = async (run: () => Promise<{ stdout: string }>): Promise<number[]> => {
    await untilQuiet();
    const time = await timed(async () => {
      const { stdout } = await run();
      expected ??= stdout;
      if (stdout === '' || stdout !== expected) throw new Error(`Wrong output of the long job:\n${stdout}`);
    });
    return [time];
  };
  const baseline = await timeChecked(() => bench.sparkSubmit(MAIN_CLASS));
  report('A long job under spark-submit', baseline);
  for (const mode of ['jar-class', 'jar']) {
    await bench.timeRun('--mode', mode);
    report(`  as ${mode}`, await timeChecked(() => bench.cli('run', MAIN_CLASS, '--mode', mode)), baseline);
  }
}
