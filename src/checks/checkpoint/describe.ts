import { describeColumns } from './columns';
import type { Operator } from './operators';
import type { Checkpoint } from './read';
import type { Source } from './sources';

/** A line in the terminal, or a row in the Jobs view. */
export interface Fact {
  label: string;
  value: string;
  details?: Fact[];
}

export const SOURCE_WORDS: Record<Source['kind'], string> = {
  files: 'files',
  kafka: 'Kafka',
  counter: 'a rate, socket or memory source',
  'rate-micro-batch': 'a rate-micro-batch source',
  delta: 'a Delta table',
  unknown: 'a source of unknown kind',
};

export function describeCheckpoint(checkpoint: Checkpoint): Fact[] {
  const { queryId, lastOffsets, lastCommit, unfinishedBatch, operators, unreadable } = checkpoint;
  const settings = Object.entries(checkpoint.settings).sort(([a], [b]) => a.localeCompare(b));
  return [
    { label: 'Query id', value: queryId },
    ...unreadable.map((value) => ({ label: 'Unreadable', value })),
    {
      label: 'Last offsets',
      value: lastOffsets
        ? `batch ${lastOffsets.batch}${lastOffsets.time ? `, at ${lastOffsets.time}` : ''}`
        : 'none',
    },
    { label: 'Last commit', value: lastCommit ? `batch ${lastCommit.batch}` : 'none' },
    ...factIf(
      'Unfinished',
      unfinishedBatch !== null && `batch ${unfinishedBatch}, which a restart runs again`,
    ),
    ...factIf('Watermark', lastOffsets?.watermark),
    ...checkpoint.sources.map(describeSource),
    ...operators.map(describeOperator),
    ...factIf('State', operators.length === 0 && 'none'),
    {
      label: 'Fixed settings',
      value: settings.length > 0 ? "these win over the job's" : 'none',
      details: settings.map(([label, value]) => ({ label, value })),
    },
  ];
}

/** Such as "batch 3 committed". */
export function describeProgress({ lastCommit, unfinishedBatch }: Checkpoint): string {
  if (unfinishedBatch !== null) return `batch ${unfinishedBatch} unfinished`;
  return lastCommit ? `batch ${lastCommit.batch} committed` : 'no batch yet';
}

function describeSource({ kind, offset, lastFile }: Source, index: number): Fact {
  return {
    label: `Source ${index}`,
    value: offset === null ? 'nothing read yet' : SOURCE_WORDS[kind],
    details: [...factIf('Offset', offset), ...factIf('Last file', lastFile)],
  };
}

function describeOperator({ id, kind, sparkName, stores }: Operator): Fact {
  return {
    label: `State ${id}`,
    value: kind ?? sparkName ?? 'of unknown kind',
    details: stores.flatMap(({ name, key, value = [] }) => [
      { label: name === 'default' ? 'Key' : `${name} key`, value: describeColumns(key) || 'none' },
      { label: name === 'default' ? 'Value' : `${name} value`, value: describeColumns(value) || 'none' },
    ]),
  };
}

function factIf(label: string, value: string | false | null | undefined): Fact[] {
  return value ? [{ label, value }] : [];
}
