import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { type Baseline, measureBaseline } from './baseline';
import { Bench } from './bench';
import { measureBuildTools } from './build-tools';
import { measureCluster } from './cluster';
import { measureData } from './data';
import { measureAfterPause, measureEditLoop, measureWarmedStart } from './edit-loop';
import { measureEditor } from './editor';
import { measureExpertLoops } from './expert-loops';
import { measureHistory, measureIdle } from './footprint';
import { measureJarMode } from './jar-mode';
import { measureLakehouse } from './lakehouse';
import { measureLibraries } from './libraries';
import { measureLongJob } from './long-job';
import { type Language, SPARK_VERSION } from './projects';
import { measureScale } from './scale';
import { soak } from './soak';
import { measureTests } from './tests';

interface Part {
  name: string;
  measure(bench: Bench, baseline: Baseline): Promise<void>;
  /** Set for a part that is run in one language only. */
  language?: Language;
  onlyIfNamed?: boolean;
}

const LANGUAGES: Language[] = ['java', 'scala'];

const PARTS: Part[] = [
  { name: 'loop', measure: measureEditLoop },
  { name: 'idle', measure: measureIdle },
  { name: 'pause', measure: measureAfterPause, language: 'scala' },
  { name: 'experts', measure: measureExpertLoops, language: 'scala' },
  { name: 'lakehouse', measure: measureLakehouse, language: 'scala' },
  { name: 'scale', measure: measureScale },
  { name: 'warmed', measure: measureWarmedStart },
  { name: 'jar', measure: measureJarMode, language: 'java' },
  { name: 'long', measure: measureLongJob, language: 'java' },
  { name: 'libraries', measure: measureLibraries, language: 'java' },
  { name: 'builds', measure: measureBuildTools, language: 'java' },
  { name: 'tests', measure: measureTests },
  { name: 'data', measure: measureData, language: 'java' },
  { name: 'cluster', measure: measureCluster, language: 'java' },
  { name: 'editor', measure: measureEditor },
  { name: 'soak', measure: soak, onlyIfNamed: true },
  { name: 'history', measure: measureHistory, language: 'java' },
];

async function main(wanted: string[]): Promise<void> {
  const known = [...LANGUAGES, ...PARTS.map(({ name }) => name)];
  if (wanted.some((word) => !known.includes(word))) throw new Error(`Name any of: ${known.join(', ')}.`);
  console.log(
    `${availableParallelism()} cores of ${cpus()[0]?.model ?? 'an unknown processor'}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.versions.node}`,
  );
  console.log(
    'Each figure is a median, with its 10th and 90th percentiles. Ratios are to the baseline of this run.',
  );
  const languages = LANGUAGES.filter((name) => wanted.includes(name));
  const named = PARTS.filter(({ name }) => wanted.includes(name));
  const parts = named.length > 0 ? named : PARTS.filter(({ onlyIfNamed }) => !onlyIfNamed);
  for (const language of languages.length > 0 ? languages : LANGUAGES) {
    await measure(
      language,
      parts.filter((part) => (part.language ?? language) === language),
    );
  }
}

async function measure(language: Language, parts: Part[]): Promise<void> {
  if (parts.length === 0) return;
  console.log(`\n${language} on Spark ${SPARK_VERSION[language]}`);
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'sparkloop-bench-')));
  const bench = new Bench(folder, language);
  try {
    const baseline = await measureBaseline(bench);
    await bench.timeRun();
    for (const part of parts) {
      // The other parts are still worth their minutes.
      await part.measure(bench, baseline).catch((error: unknown) => {
        console.error(`The part "${part.name}" failed.`, error);
        process.exitCode = 1;
      });
    }
  } finally {
    await bench.cli('shutdown');
    rmSync(folder, { recursive: true, force: true });
  }
}

void main(process.argv.slice(2));
