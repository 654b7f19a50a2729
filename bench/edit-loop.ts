import * as v from 'valibot';
import { Run } from '../src/runs/run';
import type { Bench } from './bench';
import { median, repeat, report, timed } from './stats';

const BASELINE_TURNS = 3;
const EDITS = 30;

export async function measureEditLoop(bench: Bench): Promise<void> {
  // Downloads, the Maven model and Scala's compiler bridge are paid for once, and are not timed.
  await bench.maven('package');
  const submits: number[] = [];
  const baseline = await repeat(BASELINE_TURNS, async () => {
    bench.edit();
    const packaging = await timed(() => bench.maven('-o', 'package'));
    const submit = await bench.timeSparkSubmit();
    submits.push(submit);
    return packaging + submit;
  });
  report('Baseline: edit, mvn -o package, spark-submit', baseline);
  report('  spark-submit alone', submits);
  await bench.timeRun();
  await bench.cli('shutdown');

  bench.edit();
  report('First run from cold', [await bench.timeRun()], baseline);
  const edits = await repeat(EDITS, () => {
    bench.edit();
    return bench.timeRun();
  });
  report('The first three edits', edits.slice(0, 3), baseline);
  report(`Edit to result, the first ${EDITS} edits`, edits, baseline);
  await reportPhases(bench, edits);

  const { stderr } = await bench.cli('run', 'bench.Floor');
  report(
    'Floor: the loaded job called again',
    [...stderr.matchAll(/^floor (.+)$/gm)].map(([, ms]) => Number(ms)),
    baseline,
  );
}

async function reportPhases(bench: Bench, totals: number[]): Promise<void> {
  const runs = v
    .parse(v.array(Run), JSON.parse((await bench.cli('runs', '--json')).stdout))
    .slice(0, totals.length);
  const timeOf = ({ transitions }: Run, wanted: Run['state']): number =>
    Date.parse(transitions.find(({ state }) => state === wanted)?.at ?? '');
  const between = (from: Run['state'], to: Run['state']): number[] =>
    runs.map((run) => timeOf(run, to) - timeOf(run, from));
  report('  building', between('QUEUED', 'SUBMITTED'));
  report('  handing over to the session', between('SUBMITTED', 'RUNNING'));
  report('  running', between('RUNNING', 'FINISHED'));
  report('  the CLI process and finding the job', [median(totals) - median(between('QUEUED', 'FINISHED'))]);
}
