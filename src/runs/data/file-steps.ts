import { statSync } from 'node:fs';
import { basename } from 'node:path';
import * as v from 'valibot';
import { UserError } from '../../common/errors';
import {
  columnsIn,
  DatasetNotes,
  type NestedColumn,
  type NotedDataset,
} from '../../runner/attachments/datasets';
import { declaresPackageOf } from '../failure/source-lines';
import { hasBegun } from '../record/comparison';
import { Run } from '../run';

/** The steps that one run noted in one source file. */
export const FileSteps = v.object({ run: Run, notes: v.array(DatasetNotes) });
export type FileSteps = v.InferOutput<typeof FileSteps>;

export interface Site {
  className: string;
  fileName: string;
  line: number;
  method: string;
  /** Its place among the calls of its class. */
  index: number;
}

export function parseSite(site: string): Site {
  const [className = '', fileName = '', line, method = '', index] = site.split('/');
  return { className, fileName, line: Number(line), method, index: Number(index) };
}

/**
 * The steps in a file from the newest run that has any. Only the last run of each job counts, since an earlier one
 * may have got further with other code. `runs` come newest first.
 */
export function stepsInFile(
  file: string,
  runs: Run[],
  notesOf: (run: Run) => DatasetNotes[],
): FileSteps | undefined {
  const classes = new Map<string, boolean>();
  const isInFile = ({ site }: { site: string }): boolean => {
    const { className, fileName } = parseSite(site);
    if (fileName !== basename(file)) return false;
    if (!classes.has(className)) classes.set(className, declaresPackageOf(file, className));
    return classes.get(className) === true;
  };
  const jobs = new Set<string>();
  for (const run of runs.filter(hasBegun)) {
    if (jobs.has(run.job)) continue;
    jobs.add(run.job);
    const notes = (run.hasDatasets ? notesOf(run) : [])
      .map((one) => ({ ...one, steps: one.steps.filter(isInFile) }))
      .filter(({ steps }) => steps.length > 0);
    if (notes.length > 0) return { run, notes };
  }
  return undefined;
}

export interface LineDataset {
  run: Run;
  columns: NestedColumn[];
  source: { notes: string; site: string; isOutput: boolean };
}

/** The last Dataset that was made on a line or, if none was, the last that was used there. */
export function datasetOnLine(found: FileSteps | undefined, file: string, line: number): LineDataset {
  const name = basename(file);
  if (!found) {
    throw new UserError(`No Dataset of ${name} is known.`, {
      remedy: 'Run a job or a test that uses it, with its driver on this machine and no debugger.',
    });
  }
  const { run } = found;
  for (const notes of found.notes.toReversed()) {
    for (const side of ['output', 'input'] as const) {
      const [last] = notes.steps
        .flatMap(({ site, [side]: dataset }): { site: string; dataset: NotedDataset }[] =>
          dataset && parseSite(site).line === line ? [{ site, dataset }] : [],
        )
        .sort((a, b) => b.dataset.order - a.dataset.order);
      if (
        !last ||
        (side === 'input' && run.failure?.location?.file === file && run.failure.location.line === line)
      )
        continue;
      const source = { notes: notes.id, site: last.site, isOutput: side === 'output' };
      return { run, columns: columnsIn(notes, last.dataset), source };
    }
  }
  const lines = [
    ...new Set(
      found.notes.flatMap(({ steps }) =>
        steps.flatMap(({ site, output }) => (output ? parseSite(site).line : [])),
      ),
    ),
  ];
  const near = lines
    .sort((a, b) => Math.abs(a - line) - Math.abs(b - line))
    .slice(0, 5)
    .sort((a, b) => a - b);
  const limits = found.notes.some(({ isCut }) => isCut)
    ? ' It had more steps or columns than can be noted.'
    : '';
  throw new UserError(`Run ${run.id} made no Dataset on line ${line} of ${name}.${limits}`, {
    remedy:
      near.length > 0
        ? `The nearest lines that have one are ${near.join(', ')}.`
        : 'Mend the job, and run it again.',
  });
}

/** A sentence if the file has been saved since the run compiled it. */
export function remarkOnEdit(file: string, { id, createdAt }: Run): string | undefined {
  const changedAt = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
  if (Math.floor(changedAt) <= Date.parse(createdAt)) return undefined;
  return `${basename(file)} has changed since run ${id}. This is the line as that run had it.`;
}
