import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { sparkDistribution } from '../scripts/installs';
import type { Bench } from './bench';
import { editJob, scalaStatements, SPARK_VERSION } from './projects';
import { untilQuiet } from './quiet';
import { sbtShell, type Shell, startShell, writeSbtBuild } from './shells';
import { repeat, report, timed } from './stats';

const EDITS = 30;

const SBT_BUILD = `scalaVersion := "2.12.18"
libraryDependencies += "org.apache.spark" %% "spark-sql" % "${SPARK_VERSION.scala}"
ThisBuild / turbo := true
Compile / run / mainClass := Some("InSbt")
`;

/** A context that outlived a run would go on loading that run's classes. */
const IN_SBT = `object InSbt {
  def main(args: Array[String]): Unit = try bench.Small.main(args) finally org.apache.spark.sql.SparkSession.active.stop()
}`;

/** The first edits after one run, in the two loops that Scala developers build by hand, and in ours. */
export async function measureExpertLoops(bench: Bench): Promise<void> {
  await bench.cli('shutdown');
  await bench.timeEdit();
  const ours = await repeat(EDITS, () => bench.timeEdit());
  await bench.cli('shutdown');
  for (const [name, measure] of [
    ['spark-shell, :load', inSparkShell],
    ['A warm sbt shell, run with turbo and no fork', inSbt],
  ] as const) {
    await untilQuiet();
    const turns = await measure(bench);
    report(name, turns);
    report('  against that, Sparkloop', ours, turns);
  }
}

/** The case class is defined once, and each edit is one block, so that it is one compile. */
function inSparkShell(bench: Bench): Promise<number[]> {
  const cwd = dirname(bench.root);
  const file = join(sparkDistribution(SPARK_VERSION.scala), 'bin/spark-shell');
  const shell = startShell({ file, args: [], cwd, env: bench.env }, /edit-\d+ \d+$|error:/, ':quit');
  let definition = 'case class Person(team: String, age: Int)\n';
  return timeEdits(bench, shell, ':load job.scala', (word) => {
    writeFileSync(join(cwd, 'job.scala'), `${definition}{\n${scalaStatements(word)}\n}\n`);
    definition = '';
  });
}

function inSbt(bench: Bench): Promise<number[]> {
  const root = join(dirname(bench.root), 'in-sbt');
  writeSbtBuild(root, SBT_BUILD);
  writeFileSync(join(root, 'InSbt.scala'), IN_SBT);
  const shell = sbtShell(root, bench, '-Dspark.master=local[*]', '-Dspark.ui.enabled=false');
  return timeEdits(bench, shell, 'run', (word) => editJob(root, 'scala', word));
}

async function timeEdits(
  bench: Bench,
  shell: Shell,
  command: string,
  edit: (word: string) => void,
): Promise<number[]> {
  const turn = (): Promise<number> => {
    edit(bench.nextWord());
    return timed(async () => {
      const { stdout } = await shell.ask(command);
      if (!stdout.includes(`${bench.word} 5`)) throw new Error(`Wrong output:\n${stdout.slice(-2000)}`);
    });
  };
  try {
    await turn();
    return await repeat(EDITS, turn);
  } finally {
    await shell.end();
    bench.edit();
  }
}
