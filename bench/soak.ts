import { execFileSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { Session } from '../src/runner/target';
import type { Bench } from './bench';

const TURNS = 300;
const TURNS_PER_ROW = 50;

/** Shows whether a session levels off over a long day of edits. Open files are counted on Linux alone. */
export async function soak(bench: Bench): Promise<void> {
  console.log(
    ['Turn', 'Session', 'Heap MB', 'Metaspace MB', 'Threads', 'Open files', 'Stored MB'].map(cell).join(''),
  );
  for (let turn = 1; turn <= TURNS; turn++) {
    bench.edit();
    await bench.timeRun();
    if (turn % TURNS_PER_ROW !== TURNS_PER_ROW - 1 && turn !== 1) continue;
    const [{ id, pid }] = v.parse(
      v.tuple([v.required(Session, ['pid'])]),
      JSON.parse((await bench.cli('sessions', '--json')).stdout),
    );
    const ask = (command: string): string =>
      execFileSync('jcmd', [String(pid), command], { encoding: 'utf8' });
    ask('GC.run');
    const info = ask('GC.heap_info');
    const megabytes = (part: RegExp): number => Math.round(Number(part.exec(info)?.[1]) / 1024);
    const threads = ask('Thread.print').match(/^".*#\d+/gm)?.length ?? 0;
    const files = process.platform === 'linux' ? readdirSync(`/proc/${pid}/fd`).length : '';
    const row = [
      turn,
      id,
      megabytes(/used (\d+)K/),
      megabytes(/Metaspace +used (\d+)K/),
      threads,
      files,
      storedMegabytes(bench.home),
    ];
    console.log(row.map(cell).join(''));
  }
}

function cell(value: string | number): string {
  return String(value).padStart(14);
}

function storedMegabytes(folder: string): number {
  const sizes = readdirSync(folder, { recursive: true, encoding: 'utf8' }).map(
    (path) => statSync(join(folder, path), { throwIfNoEntry: false })?.size ?? 0,
  );
  return Math.round(sizes.reduce((sum, size) => sum + size, 0) / 2 ** 20);
}
