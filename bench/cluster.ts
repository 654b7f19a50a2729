import { join } from 'node:path';
import { startStandalone } from '../test/support/standalone';
import type { Bench } from './bench';
import { SPARK_VERSION } from './projects';
import { repeat, report, timed } from './stats';

const EDITS = 15;

/** A real master and worker on this machine. The baseline goes to the same cluster. */
export async function measureCluster(bench: Bench): Promise<void> {
  await bench.cli('shutdown');
  const spark = {
    version: SPARK_VERSION[bench.language],
    scala: bench.language === 'java' ? '2.13' : '2.12',
  };
  const cluster = await startStandalone(join(bench.root, '../cluster'), spark);
  const worker = await cluster.startWorker();
  try {
    const master = ['--master', cluster.url];
    const baseline = await repeat(2, async () => {
      bench.edit();
      return (await timed(() => bench.maven('-o', 'package'))) + (await bench.timeSparkSubmit(...master));
    });
    report('Baseline on a standalone cluster', baseline);
    await bench.timeEdit(...master);
    report(
      `Edit to result on it, the first ${EDITS} edits`,
      await repeat(EDITS, () => bench.timeEdit(...master)),
      baseline,
    );
  } finally {
    await bench.cli('shutdown');
    await Promise.all([worker.stop(), cluster.master.stop()]);
  }
}
