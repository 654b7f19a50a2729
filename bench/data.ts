import { rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { storageFor } from '../src/common/paths';
import { formatBytes } from '../src/common/quantities';
import type { Bench } from './bench';
import { median, repeat, report, reportFigure, timed } from './stats';

const TURNS = 60;
const SOURCE = 'src/main/java/bench/Many.java';

const MANY = `package bench;
import org.apache.spark.sql.*;
public class Many {
  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().getOrCreate();
    Dataset<Row> rows = spark.read().option("header", true).csv("small.csv");
    for (int i = 0; i < Integer.parseInt(args[0]); i++) rows.limit(i + 1);
    Dataset<Row> wide = rows.toDF("a").selectExpr(java.util.stream.IntStream.range(0, Integer.parseInt(args[1])).mapToObj(n -> "a c" + n).toArray(String[]::new));
    wide.limit(9).distinct().limit(3);
    System.gc();
    System.out.print(Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory());
  }
}`;

/** What noting Datasets costs an edit, how much it keeps, and how soon a preview shows. */
export async function measureData(bench: Bench): Promise<void> {
  const config = join(bench.root, 'sparkloop.json');
  const setNoting = (noteDatasets: boolean): void =>
    writeFileSync(config, JSON.stringify({ defaults: { noteDatasets } }));
  const [noted, plain]: [number[], number[]] = [[], []];
  for (let turn = 0; turn < TURNS; turn++) {
    // The JVM is still speeding up, so each side goes first in every other turn.
    for (const isNoting of turn % 2 === 0 ? [true, false] : [false, true]) {
      setNoting(isNoting);
      (isNoting ? noted : plain).push(await bench.timeEdit());
    }
  }
  report('An edit whose Datasets are noted', noted);
  report('  and one whose are not', plain);
  const ratios = noted.map((time, turn) => time / (plain[turn] ?? NaN));
  reportFigure('  the median of their ratios', median(ratios).toFixed(3));

  writeFileSync(join(bench.root, SOURCE), MANY);
  writeFileSync(join(bench.root, 'small.csv'), `n\n${'1\n'.repeat(100)}`);
  for (const [label, ...args] of [
    ['100,000 Datasets', '100000', '1'],
    ['2,000 columns', '1', '2000'],
  ]) {
    const heap = async (isNoting: boolean): Promise<string> => {
      setNoting(isNoting);
      return formatBytes(Number((await bench.cli('run', 'bench.Many', '--', ...args)).stdout));
    };
    const [without, withNotes] = [await heap(false), await heap(true)];
    reportFigure(
      label ?? '',
      `heap ${withNotes}, ${without} unnoted; ${formatBytes(await lastNotesSize(bench))} on disk`,
    );
  }
  report('Preview of a small file', await repeat(10, () => timed(() => bench.cli('preview', `${SOURCE}:6`))));
  for (const file of [config, join(bench.root, SOURCE)]) rmSync(file);
}

async function lastNotesSize(bench: Bench): Promise<number> {
  const id = /"id": "(\d+)"/.exec((await bench.cli('runs', '--json')).stdout)?.[1] ?? '';
  return statSync(join(storageFor(bench.root).state, 'runs', id, 'datasets.json')).size;
}
