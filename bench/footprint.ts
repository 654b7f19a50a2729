import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { storageFor } from '../src/common/paths';
import { readAddress } from '../src/service/address';
import type { Bench } from './bench';
import { untilQuiet } from './quiet';
import { repeat, report, reportFigure, timed } from './stats';

const IDLE_SECONDS = 30;
const STORED_RUNS = 1000;

/** Reads /proc, so it needs Linux. */
export async function measureIdle(bench: Bench): Promise<void> {
  if (process.platform !== 'linux') return;
  await bench.timeEdit();
  await untilQuiet(10);
  const [service = '', ...children] = processesOf(bench);
  const hundredths = (): number =>
    [service, ...children]
      .flatMap(
        (pid) => readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]?.split(' ').slice(11, 13) ?? [],
      )
      .reduce((sum, ticks) => sum + Number(ticks), 0);
  const before = hundredths();
  await setTimeout(IDLE_SECONDS * 1000);
  const percent = (hundredths() - before) / IDLE_SECONDS;
  reportFigure("Idle: the service's memory", `${megabytesOf([service])} MB`);
  reportFigure(
    `Idle: CPU of the service and its ${children.length} JVMs`,
    `${percent.toFixed(2)} % of a core`,
  );
}

/** The resident memory of the service and its JVMs together. */
export function reportMemory(bench: Bench): void {
  if (process.platform !== 'linux') return;
  reportFigure('Memory of the service and its JVMs after those', `${megabytesOf(processesOf(bench))} MB`);
}

/** The service comes first. */
function processesOf(bench: Bench): string[] {
  const service = String(readAddress(storageFor(bench.root).state)?.pid);
  return [service, ...execFileSync('pgrep', ['-P', service], { encoding: 'utf8' }).trim().split('\n')];
}

function megabytesOf(pids: string[]): number {
  const kilobytes = pids.map((pid) =>
    Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]),
  );
  return Math.round(kilobytes.reduce((sum, own) => sum + own, 0) / 1024);
}

export async function measureHistory(bench: Bench): Promise<void> {
  await bench.cli('shutdown');
  const runs = join(storageFor(bench.root).state, 'runs');
  const record = readFileSync(join(runs, '1', 'run.json'), 'utf8');
  for (let id = 2; id <= STORED_RUNS; id++) {
    cpSync(join(runs, '1'), join(runs, String(id)), { recursive: true });
    writeFileSync(join(runs, String(id), 'run.json'), record.replace('"id":"1"', `"id":"${id}"`));
  }
  const list = (): Promise<number> =>
    timed(async () => {
      const rows = (await bench.cli('runs')).stdout.trim().split('\n').length - 1;
      if (rows !== STORED_RUNS) throw new Error(`${rows} runs were listed.`);
    });
  // The copies are still being written out.
  await untilQuiet();
  report(`sparkloop runs, with ${STORED_RUNS} stored`, await repeat(10, list));
  await bench.cli('logs', '1');
  report('  from the service', await repeat(10, list));
}
