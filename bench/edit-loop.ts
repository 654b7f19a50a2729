import { rmSync } from 'node:fs';
import * as v from 'valibot';
import { Run } from '../src/runs/run';
import type { Baseline } from './baseline';
import type { Bench } from './bench';
import { reportMemory } from './footprint';
import { floorTimesIn } from './projects';
import { untilQuiet } from './quiet';
import { median, repeat, report } from './stats';

const EDITS = 30;
/** Longer than the service waits before it makes a class archive. */
const PAUSE_SECONDS = 7;

export async function measureEditLoop(bench: Bench, { turns: baseline }: Baseline): Promise<void> {
  await bench.cli('shutdown');
  rmSync(bench.home, { recursive: true });
  report('First run ever, with no cache of ours', [await bench.timeEdit()], baseline);
  await untilQuiet(PAUSE_SECONDS);

  const colds = await repeat(3, async () => {
    await bench.cli('shutdown');
    return bench.timeEdit();
  });
  report('First run from cold', colds, baseline);
  const edits = await repeat(EDITS, () => bench.timeEdit());
  report('The first three edits, with no pause', edits.slice(0, 3), baseline);
  report(`Edit to result, the first ${EDITS} edits`, edits, baseline);
  await reportPhases(bench, edits);
  reportMemory(bench);

  const { stderr } = await bench.cli('run', 'bench.Floor');
  report('Floor: the loaded job called again', floorTimesIn(stderr), baseline);
}

/** A person reads the first result before the next edit, and the service warms the compiler meanwhile. */
export async function measureAfterPause(bench: Bench, { turns: baseline }: Baseline): Promise<void> {
  await bench.cli('shutdown');
  await bench.timeEdit();
  await untilQuiet(4);
  report('The first three edits, after a pause', await repeat(3, () => bench.timeEdit()), baseline);
}

export async function measureWarmedStart(bench: Bench, { turns: baseline }: Baseline): Promise<void> {
  await bench.cli('shutdown');
  await bench.warmSession();
  await untilQuiet();
  report('First run, once the session has warmed by itself', [await bench.timeEdit()], baseline);
  report('  the three edits after it', await repeat(3, () => bench.timeEdit()), baseline);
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
