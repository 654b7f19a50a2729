import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Bench } from './bench';
import { floorTimesIn } from './projects';
import { median, repeat, report, reportFigure, timed } from './stats';

const EDITS = 12;
const SOURCE = 'src/main/scala/com/example/CustomerValue.scala';

/**
 * Calls the loaded job again and again. Its context must stay up for that, so the job's stop is made optional.
 * Delta then remembers the table's state, unless there is an argument. A run must read it anew, as a new process does.
 */
const FLOOR = `package com.example
object Floor {
  def main(args: Array[String]): Unit = for (_ <- 0 to ${EDITS}) {
    if (args.nonEmpty) org.apache.spark.sql.delta.DeltaLog.clearCache()
    val start = System.nanoTime
    CustomerValue.main(Array("keep"))
    System.err.println("floor " + (System.nanoTime - start) / 1e6)
  }
}`;

/** Edits to the example that reads files and merges into a Delta table, against that job's own floor. */
export async function measureLakehouse(bench: Bench): Promise<void> {
  await bench.cli('shutdown');
  const root = join(dirname(bench.root), 'lakehouse');
  for (const name of ['src', 'data', 'pom.xml'])
    cpSync(join(__dirname, '../examples/lakehouse', name), join(root, name), { recursive: true });
  const cli: Bench['cli'] = (...args) => bench.cli('--project', root, ...args);
  const original = readFileSync(join(root, SOURCE), 'utf8').replace(
    'spark.stop()',
    'if (args.isEmpty) spark.stop()',
  );
  writeFileSync(join(root, dirname(SOURCE), 'Floor.scala'), FLOOR);
  let edits = 0;
  const timeEdit = (): Promise<number> => {
    const tier = `gold-${++edits}`;
    writeFileSync(join(root, SOURCE), original.replace('"gold"', `"${tier}"`));
    return timed(async () => {
      const { stdout } = await cli('run', 'CustomerValue');
      if (!stdout.includes(`${tier}|`)) throw new Error(`Wrong output for ${tier}:\n${stdout}`);
    });
  };
  const timeFloor = async (...args: string[]): Promise<number[]> =>
    floorTimesIn((await cli('run', 'Floor', '--', ...args)).stderr).slice(1);
  try {
    await timeEdit();
    const turns = await repeat(EDITS, timeEdit);
    report(`Lakehouse: the first ${EDITS} edits`, turns);
    for (const [name, floor] of [
      ['  its floor', await timeFloor()],
      ["  the same, with Delta's cache emptied", await timeFloor('anew')],
    ] as const) {
      report(name, floor);
      reportFigure('    an edit costs', `${(median(turns) / median(floor)).toFixed(2)} times that`);
    }
  } finally {
    await cli('shutdown');
  }
}
