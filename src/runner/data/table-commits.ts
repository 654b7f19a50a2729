import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { namesIn, readStored } from '../../common/files';

interface Written {
  rows?: number;
  bytes?: number;
}

const DeltaAction = v.object({
  add: v.optional(v.object({ size: v.number(), dataChange: v.boolean(), stats: v.nullish(v.string()) })),
});

const IcebergMetadata = v.object({
  snapshots: v.array(v.object({ 'timestamp-ms': v.number(), summary: v.record(v.string(), v.string()) })),
});

/** What the commits of a local Delta or Iceberg table have added since a time. Spark's metrics do not tell. */
export function writtenSince(format: string, folder: string, time: number): Written {
  if (format === 'delta') return addedToDelta(folder, time);
  return format === 'iceberg' ? addedToIceberg(folder, time) : {};
}

export function newestIcebergMetadata(table: string): string | undefined {
  const version = (name: string): number => Number(/^v?(\d+)/.exec(name)?.[1] ?? 0);
  return filesIn(join(table, 'metadata'), /^[^.].*\.metadata\.json$/)
    .sort((a, b) => a.time - b.time || version(a.name) - version(b.name))
    .at(-1)?.file;
}

function addedToDelta(table: string, since: number): Written {
  const added = filesIn(join(table, '_delta_log'), /^\d+\.json$/)
    .filter(({ time }) => time >= since)
    .flatMap(({ file }) => readFileSync(file, 'utf8').split('\n'))
    .flatMap((line) => (line.startsWith('{"add"') && v.parse(DeltaAction, JSON.parse(line)).add) || [])
    .filter(({ dataChange }) => dataChange);
  const rows = sum(added.map(({ stats }) => Number(/"numRecords":(\d+)/.exec(stats ?? '')?.[1])));
  return { rows: Number.isNaN(rows) ? undefined : rows, bytes: sum(added.map(({ size }) => size)) };
}

function addedToIceberg(table: string, since: number): Written {
  const metadata = readStored(newestIcebergMetadata(table) ?? '', IcebergMetadata);
  if (!metadata) return {};
  const commits = metadata.snapshots.filter((snapshot) => snapshot['timestamp-ms'] >= since);
  const total = (key: string): number => sum(commits.map(({ summary }) => Number(summary[key] ?? 0)));
  return { rows: total('added-records'), bytes: total('added-files-size') };
}

function filesIn(folder: string, pattern: RegExp): { name: string; file: string; time: number }[] {
  return namesIn(folder)
    .filter((name) => pattern.test(name))
    .map((name) => ({ name, file: join(folder, name), time: statSync(join(folder, name)).mtimeMs }));
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, one) => total + one, 0);
}
