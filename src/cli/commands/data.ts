import { activityPrinter } from '../activities';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { UserError } from '../../common/errors';
import { counted } from '../../common/quantities';
import { realPathOf } from '../../project/root';
import { type Column, PREVIEW_ROWS, textOfCell } from '../../runner/data/data-table';
import type { OutputDiff } from '../../runs/data/data-calls';
import { describeOutputDiff, rowsOfDiff } from '../../runs/data/diff-words';
import { datasetOnLine, remarkOnEdit } from '../../runs/data/file-steps';
import { ExitCode } from '../../runs/exit-code';
import { connectToService } from '../../service/client';
import type { ServiceClient } from '../../service/protocol';
import { currentCaller, type ListFlags, rootFor, using } from '../project';
import { printJson, printTable } from '../table';
import { Terminal } from '../terminal';

export interface DataFlags extends ListFlags {
  run?: string;
  limit?: number;
  key?: string;
}

export async function schema(place: string, flags: DataFlags): Promise<void> {
  const { root, file, line } = await parsePlace(place, flags);
  const steps = await using(await connectToService(root), (client) =>
    client.call('getSteps', { file, id: flags.run }),
  );
  const found = datasetOnLine(steps, file, line);
  say(remarkOnEdit(file, found.run));
  const columns = found.columns.map(({ name, type, nullable }) => ({ name, type, nullable }));
  if (flags.json) printJson({ columns });
  else
    printTable(
      ['COLUMN', 'TYPE', 'NULLABLE'],
      columns.map(({ name, type, nullable }) => [printable(name), printable(type), nullable ? 'yes' : 'no']),
      'The Dataset has no columns.',
    );
}

export async function preview(place: string, flags: DataFlags): Promise<void> {
  const { root, file, line } = await parsePlace(place, flags);
  const params = {
    caller: currentCaller(),
    subject: { kind: 'line' as const, file, line },
    limit: flags.limit ?? PREVIEW_ROWS.usual,
  };
  const { columns, rows, isCut, remark } = await using(await connectToService(root), (client) =>
    client.call('preview', params),
  );
  say(remark);
  if (flags.json) printJson({ columns, rows });
  else printTable(headerOf(columns), rows.map(cellsOf), 'The Dataset has no rows.');
  say(
    isCut ? `There is more than ${counted(rows.length, 'row')}. --limit shows more, up to 8 MB.` : undefined,
  );
}

/** Exits with 1 if an output that both runs wrote could not be compared. */
export async function diffData(
  client: ServiceClient,
  ids: [string, string],
  flags: DataFlags,
): Promise<void> {
  const key = (flags.key ?? '').split(',').flatMap((name) => name.trim() || []);
  const params = { caller: currentCaller(), ids, key, limit: flags.limit ?? PREVIEW_ROWS.usual };
  const outputs = await client.call('diffData', params, { onProgress: activityPrinter(say) });
  if (flags.json) printJson({ before: ids[0], after: ids[1], outputs });
  else outputs.forEach(printDiff);
  say(
    outputs.length === 0
      ? `Runs ${ids[0]} and ${ids[1]} wrote no files or tables that Sparkloop knows of.`
      : undefined,
  );
  if (outputs.some(({ whyNotCompared }) => whyNotCompared)) process.exitCode = ExitCode.failed;
}

function printDiff(output: OutputDiff, index: number): void {
  const lines = [`${output.place} (${output.format})`, ...describeOutputDiff(output)];
  process.stdout.write(`${index > 0 ? '\n' : ''}${lines.map(printable).join('\n')}\n`);
  const { diff } = output;
  const rows = diff ? rowsOfDiff(diff).map(({ mark, cells }) => [mark, ...cellsOf(cells)]) : [];
  if (diff && rows.length > 0) printTable(['', ...headerOf(diff.columns)], rows, '');
}

async function parsePlace(
  place: string,
  flags: DataFlags,
): Promise<{ root: string; file: string; line: number }> {
  const root = await rootFor(flags);
  const [, path, line] = /^(.+?):([1-9]\d*)(?::\d+)?$/.exec(place) ?? [];
  const file = path && [resolve(path), resolve(root, path)].find((candidate) => existsSync(candidate));
  if (file) return { root, file: await realPathOf(file), line: Number(line) };
  throw new UserError(path ? `The file ${path} does not exist.` : `${place} is not a file and a line.`, {
    remedy: 'Write it as in src/main/java/com/acme/Job.java:12.',
    wrongCall: true,
  });
}

function headerOf(columns: Column[]): string[] {
  return columns.map(({ name }) => printable(name));
}

/** A string that would pass for null, or for nothing, gets quotes. */
function cellsOf(row: unknown[]): string[] {
  return row
    .map(textOfCell)
    .map((text) =>
      text === null ? 'NULL' : printable(/^(?:NULL)?$|^\s|\s$/.test(text) ? `"${text}"` : text),
    );
}

/** The job's data must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => {
    const escaped = JSON.stringify(control).slice(1, -1);
    return escaped === control ? '\ufffd' : escaped;
  });
}

function say(text: string | undefined): void {
  if (text !== undefined) new Terminal().say(text);
}
