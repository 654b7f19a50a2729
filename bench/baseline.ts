import type { Bench } from './bench';
import { repeat, report, timed } from './stats';

const TURNS = 3;

export interface Baseline {
  /** Edit, package and submit. */
  turns: number[];
  submits: number[];
}

export async function measureBaseline(bench: Bench): Promise<Baseline> {
  // Downloads are paid for once, and are not timed.
  await bench.maven('package');
  const submits: number[] = [];
  const turns = await repeat(TURNS, async () => {
    bench.edit();
    const packaging = await timed(() => bench.maven('-o', 'package'));
    const submit = await bench.timeSparkSubmit();
    submits.push(submit);
    return packaging + submit;
  });
  report('Baseline: edit, mvn -o package, spark-submit', turns);
  report('  spark-submit alone', submits);
  return { turns, submits };
}
