import { closeSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { toHadoopPath } from '../../checks/checkpoint/hadoop-path';
import { namesIn } from '../../common/files';
import { maskSetting, maskText } from '../../common/secrets';
import type { StoredData } from './data-table';
import type { PlaceEvent } from './place';
import { newestIcebergMetadata } from './table-commits';

/** What a query of stored data needs in its SparkSession. Iceberg reads a path through this catalog. */
export const READING_SETTINGS = {
  'spark.sql.catalog.default_iceberg': 'org.apache.iceberg.spark.SparkCatalog',
  'spark.sql.catalog.default_iceberg.type': 'hadoop',
  'spark.sql.catalog.default_iceberg.warehouse': 'file:/none',
  'spark.sql.catalog.default_iceberg.cache-enabled': 'false',
  'spark.sql.shuffle.partitions': '4',
};

/** What a SparkSession must be made with to read Delta tables. */
export const DELTA_SETTINGS = {
  'spark.sql.extensions': 'io.delta.sql.DeltaSparkSessionExtension',
  'spark.sql.catalog.spark_catalog': 'org.apache.spark.sql.delta.catalog.DeltaCatalog',
};

/** How Spark can read a place. `folder` is set if it is on this machine. */
export function storedDataOf(event: PlaceEvent, folder: string | undefined): StoredData | undefined {
  const { format, place, table, isOutput, schema } = event;
  const paths = event.paths ?? [place];
  if (paths.some((path) => maskText(path) !== path)) return undefined;
  const byName = table === undefined ? undefined : { table };
  if (format === 'delta') return { format, paths };
  if (format === 'iceberg') {
    const metadata = folder && newestIcebergMetadata(folder);
    return metadata ? { format, paths: [toHadoopPath(metadata)] } : byName;
  }
  if (format === 'hive') return asFiles(event) ?? byName;
  if (schema === undefined && !(event.isCommit && format !== 'files')) return byName;
  const options = Object.fromEntries(
    Object.entries(event.options ?? {})
      .map(([key, value]): [string, string] => [key.toLowerCase(), value])
      .filter(([key, value]) => !/^paths?$/.test(key) && maskSetting(key, value) === value),
  );
  // Spark's defaults would read a written empty string as null, and split a value at its line breaks.
  const asWritten = isOutput && format === 'csv' && { nullvalue: '\u0000', multiline: 'true' };
  return { format, paths, schema, options: { ...asWritten, ...options, __globPaths__: 'false' } };
}

/** A Hive table's files can be read without its metastore, unless they have a format of Hive's own. */
function asFiles({ place, serde = '', schema = '', options = {} }: PlaceEvent): StoredData | undefined {
  const format = /Parquet|Orc/.exec(serde)?.[0].toLowerCase();
  if (format) return { format, paths: [place], schema };
  const isPlainText = serde.endsWith('LazySimpleSerDe') && !/ (?:ARRAY<|MAP<|STRUCT<|BINARY)/.test(schema);
  if (!isPlainText || 'escape.delim' in options) return undefined;
  const sep = options['field.delim'] ?? '\u0001';
  const nullValue = options['serialization.null.format'] ?? '\\N';
  return { format: 'csv', paths: [place], schema, options: { sep, nullValue, quote: '' } };
}

/** The format of what Hadoop's committer has put in a folder, or "files" if it is none that Spark SQL reads. */
export function formatOfFiles(folder: string): string {
  const part = namesIn(folder).find((name) => name.startsWith('part-'));
  if (part === undefined) return 'files';
  const columnar = /\.(parquet|orc)$/.exec(part)?.[1];
  return columnar ?? (part.endsWith('.avro') || isSequenceFile(join(folder, part)) ? 'files' : 'text');
}

function isSequenceFile(file: string): boolean {
  const start = Buffer.alloc(3);
  const handle = openSync(file, 'r');
  try {
    readSync(handle, start);
  } finally {
    closeSync(handle);
  }
  return start.toString() === 'SEQ';
}
