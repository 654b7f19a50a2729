import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { Bench } from './bench';
import { measureEditLoop } from './edit-loop';
import { type Language, SPARK_VERSION } from './projects';
import { soak } from './soak';

const LANGUAGES: Language[] = ['java', 'scala'];

async function main(wanted: string[]): Promise<void> {
  console.log(
    `${availableParallelism()} cores of ${cpus()[0]?.model ?? 'an unknown processor'}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.versions.node}`,
  );
  console.log(
    'Each figure is a median, with its 10th and 90th percentiles. Ratios are to the baseline of this run.',
  );
  const named = LANGUAGES.filter((name) => wanted.includes(name));
  for (const language of named.length > 0 ? named : LANGUAGES) {
    console.log(`\n${language} on Spark ${SPARK_VERSION[language]}`);
    const folder = mkdtempSync(join(tmpdir(), 'sparkloop-bench-'));
    const bench = new Bench(folder, language);
    try {
      await (wanted.includes('soak') ? soak(bench) : measureEditLoop(bench));
    } finally {
      await bench.cli('shutdown');
      rmSync(folder, { recursive: true, force: true });
    }
  }
}

void main(process.argv.slice(2));
