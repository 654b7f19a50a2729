import { UserError } from '../../common/errors';
import { kindOf } from '../../project/jobs/kinds/kinds';
import { withOptionFiles } from '../../project/jobs/option-files';
import { onTarget } from '../../project/jobs/target-options';
import type { Operation } from '../../project/project';
import { parseContent } from '../../runner/attachments/attachments';
import {
  type CatalogEntry,
  type CatalogReader,
  childrenOf,
  localCatalog,
  quotePath,
} from '../../runner/data/catalog';
import { type DataQuery, type QueryRunner, tableOf } from '../../runner/data/data-table';
import { DELTA_SETTINGS, READING_SETTINGS } from '../../runner/data/formats';
import { keptCopyOf } from '../../runner/data/kept-outputs';
import type { Place } from '../../runner/data/place';
import { refusal } from '../../runner/data/query-answer';
import { diffTables } from '../../runner/data/row-diff';
import { type Statistics, statisticsOf } from '../../runner/data/statistics';
import type { LocalSession } from '../../runner/local/session';
import type { RunPlanner } from '../plan/planner';
import type { Credentials } from '../plan/targets';
import type { RunRegistry } from '../record/run-registry';
import { isFinal, type Run } from '../run';
import type { CatalogOwner, DataSubject, OutputDiff, Preview } from './data-calls';
import { datasetOnLine, type FileSteps, remarkOnEdit, stepsInFile } from './file-steps';

type Asking = Operation & { credentials?: Credentials };

/** A source of rows, and the session that can read it. */
interface Opened extends Pick<Preview, 'run' | 'remark'> {
  runner: QueryRunner;
  query: Omit<DataQuery, 'limit'>;
}

/** Answers questions about the data of runs that have ended. It runs no job's `main`, and writes nothing. */
export class RunData {
  constructor(
    private readonly planner: RunPlanner,
    private readonly runs: RunRegistry,
  ) {}

  stepsIn(file: string, runId?: string): FileSteps | undefined {
    const runs = runId === undefined ? this.runs.list() : [this.runs.get(runId)];
    return stepsInFile(
      file,
      runs,
      ({ id }) => parseContent('datasets', this.runs.attachment(id, 'datasets')) ?? [],
    );
  }

  placesOf(runId: string): Place[] {
    return parseContent('places', this.runs.attachment(runId, 'places')) ?? [];
  }

  async preview(subject: DataSubject, limit: number, asking: Asking): Promise<Preview> {
    if (subject.kind === 'table')
      return (await this.catalogOf(subject.owner, asking)).rows(quotePath(subject.path), limit);
    const { runner, query, run, remark } = await this.open(subject, asking);
    return { ...(await tableOf(runner, { ...query, limit })), run, remark };
  }

  async statistics(subject: DataSubject, asking: Asking): Promise<Statistics> {
    const { runner, query } = await this.open(subject, asking);
    return statisticsOf(runner, query);
  }

  async catalog(
    owner: CatalogOwner,
    parent: CatalogEntry | undefined,
    asking: Asking,
  ): Promise<CatalogEntry[]> {
    return childrenOf(await this.catalogOf(owner, asking), parent);
  }

  /** Compares each place that either run wrote. A key applies to the outputs that have its columns. */
  async diff(
    ids: [string, string],
    options: { key: string[]; limit: number },
    asking: Asking,
  ): Promise<OutputDiff[]> {
    const [before = [], after = []] = ids.map((id) => this.outputsOf(id));
    const diffs: OutputDiff[] = [];
    const keyErrors: UserError[] = [];
    for (const { place, format } of new Map([...before, ...after].map((one) => [one.place, one])).values()) {
      const [old, recent] = [before, after].map((outputs) => outputs.find((one) => one.place === place));
      if (!old || !recent) {
        diffs.push({ place, format, onlyIn: ids[old ? 0 : 1] });
        continue;
      }
      const [first, second] = [
        keptCopyOf(old, this.runs.folderOf(ids[0])),
        keptCopyOf(recent, this.runs.folderOf(ids[1])),
      ];
      if (typeof first === 'string' || typeof second === 'string') {
        const [id, why] = typeof second === 'string' ? [ids[1], second] : [ids[0], first];
        diffs.push({
          place,
          format,
          whyNotCompared: `The output of run ${id} is not at hand, because ${why as string}.`,
        });
        continue;
      }
      const runner = await this.readerFor(this.runs.get(ids[1]), [old, recent], asking);
      const query = {
        sources: [first.data, second.data],
        copies: [...first.copies, ...second.copies],
        settings: READING_SETTINGS,
      };
      const diff = await diffTables(runner, query, options).catch((error: unknown) => {
        if (!(error instanceof UserError && error.failure.wrongCall)) throw error;
        keyErrors.push(error);
        return diffTables(runner, query, { ...options, key: [] });
      });
      diffs.push({ place, format, diff });
    }
    const [keyError] = keyErrors;
    if (keyError && keyErrors.length === diffs.filter(({ diff }) => diff).length) throw keyError;
    return diffs;
  }

  private outputsOf(id: string): Place[] {
    requireEnded(this.runs.get(id));
    return this.placesOf(id).filter(({ isOutput }) => isOutput);
  }

  private async open(subject: DataSubject, asking: Asking): Promise<Opened> {
    if (subject.kind === 'place') return this.openPlace(this.runs.get(subject.run), subject.index, asking);
    if (subject.kind === 'table') {
      const runner = runnerOf(await this.localSession(subject.owner), asking);
      return { runner, query: { sources: [{ table: quotePath(subject.path) }] } };
    }
    const { file, line } = subject;
    const { run, source } = datasetOnLine(this.stepsIn(file), file, line);
    requireEnded(run);
    const session = this.resting().find(({ lastRun }) => lastRun?.id === run.id);
    if (!session) throw refusal('gone');
    return {
      runner: runnerOf(session, asking),
      query: { sources: [source] },
      run: run.id,
      remark: remarkOnEdit(file, run),
    };
  }

  private async openPlace(run: Run, index: number, asking: Asking): Promise<Opened> {
    const place = this.placesOf(run.id)[index];
    if (!place?.data) {
      throw new UserError(`${place?.place ?? 'That place'} cannot be read without the job.`, {
        remedy: 'Preview the line that reads or writes it.',
      });
    }
    const copy = place.isOutput ? keptCopyOf(place, this.runs.folderOf(run.id)) : undefined;
    const { data, copies } = typeof copy === 'object' ? copy : { data: place.data, copies: [] };
    return {
      runner: await this.readerFor(run, [place], asking),
      // A table's name may mean something only in the job's own SparkSession.
      query: { sources: [data], copies, ...('paths' in data && { settings: READING_SETTINGS }) },
      run: run.id,
      remark:
        typeof copy === 'string'
          ? `This is the output as it is now. The run's own is not at hand, because ${copy}.`
          : undefined,
    };
  }

  /** Reads in a session that has the libraries of a run's job. One is opened if none has just run that job. */
  private async readerFor(run: Run, places: Place[], asking: Asking): Promise<QueryRunner> {
    const ready = this.resting().find(({ lastRun }) => lastRun?.job === run.job);
    const needsDelta = places.some(({ format }) => format === 'delta');
    if (ready && (ready.lastRun?.id !== undefined || !needsDelta)) return runnerOf(ready, asking);
    if (kindOf(run).runsTests) throw refusal('gone');
    const job = await withOptionFiles(
      onTarget(await this.planner.jobFor(this.runs.requestOf(run.id), asking), undefined),
    );
    return runnerOf(
      await this.planner.targets.local.sessionLike(job, needsDelta ? DELTA_SETTINGS : {}, asking),
      asking,
    );
  }

  private async catalogOf(owner: CatalogOwner, asking: Asking): Promise<CatalogReader> {
    if ('session' in owner) return localCatalog(runnerOf(await this.localSession(owner), asking));
    const { target, credential } = await this.planner.targets.choose(owner.target, asking);
    if (target.catalog) return target.catalog({ credential, caller: asking.caller }, asking.signal);
    throw new UserError(`The catalog of ${owner.target} cannot be listed.`, {
      remedy: 'That works for a local session and for Libra.',
      wrongCall: true,
    });
  }

  private async localSession(owner: CatalogOwner): Promise<LocalSession> {
    if ('target' in owner)
      throw new UserError('Statistics are not computed on a server.', {
        remedy: 'Ask for them with Run SQL.',
      });
    const session = this.planner.targets.local.pool.find(owner.session);
    await session.warmed;
    return session;
  }

  private resting(): LocalSession[] {
    return this.planner.targets.local.pool.resting();
  }
}

function runnerOf(session: LocalSession, { signal }: Asking): QueryRunner {
  return (query) => session.query(query, signal);
}

function requireEnded({ id, state }: Run): void {
  if (!isFinal(state))
    throw new UserError(`Run ${id} has not ended.`, { remedy: 'Wait for it, or stop it.' });
}
