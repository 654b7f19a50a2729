import { basename } from 'node:path';
import * as v from 'valibot';
import type { Location } from '../../common/errors';
import type { Query, SparkJob, Stage } from '../../runner/attachments/spark-events';
import type { Place } from '../../runner/data/place';
import type { Run } from '../run';
import { type Frame, parseCallSite } from '../failure/stack-trace';
import { findingsIn } from './findings';
import { describePlan, rowsOutOf, rowsReadBy, treeOf } from './plan';
import type { Profile } from '../../runner/attachments/profile';
import { Report, type ReportedQuery, type ReportedStage } from './report';

const REFLECTION = /^(?:jdk\.internal|sun|java\.lang)\.reflect\./;

type Action = Query | SparkJob;

/** `locate` gives the first of the frames that lies in the project. */
export function buildReport(
  run: Run,
  profile: Profile,
  locate: (frames: Frame[]) => Location | undefined,
  places: Place[] = [],
): Report {
  const numbered = places.map((place, index) => ({ ...place, index }));
  const start = Date.parse(run.createdAt);
  const end = run.endedAt === undefined ? Date.now() : Date.parse(run.endedAt);
  const timing = ({
    startedAt,
    endedAt,
    hasFailed,
  }: Action | Stage): Pick<ReportedStage, 'startMs' | 'durationMs' | 'state'> => ({
    startMs: startedAt - start,
    durationMs: Math.max(0, (endedAt ?? end) - startedAt),
    state: hasFailed ? 'failed' : endedAt === undefined ? 'unfinished' : 'finished',
  });

  const queries = new Map(profile.queries.map((query) => [query.id, query]));
  const actionOfJob = new Map(profile.jobs.map((job) => [job.id, queries.get(job.query ?? -1) ?? job]));
  const actions = [...new Set([...profile.queries, ...actionOfJob.values()])].sort(
    (a, b) => a.startedAt - b.startedAt,
  );
  const locations = new Map(actions.map((action) => [action, locate(framesOf(action))]));
  const originOf = (action: Action): Pick<ReportedQuery, 'name' | 'location'> => ({
    name: nameOf(action, locations.get(action)),
    location: locations.get(action),
  });

  const stagesOf = new Map<Action | undefined, Stage[]>();
  const stages = profile.stages.map((stage): ReportedStage => {
    const action = actionOfJob.get(stage.job);
    stagesOf.set(action, [...(stagesOf.get(action) ?? []), stage]);
    // Spark names the stages of a query after a thread pool of its own.
    return { ...stage, ...(action && originOf(action)), ...timing(stage), sparkJob: stage.job };
  });

  const plans = profile.queries.map((query) => ({ tree: treeOf(query), location: locations.get(query) }));
  // This drops the fields of the run and of its stages that are no part of a report.
  return v.parse(Report, {
    ...run,
    durationMs: end - start,
    findings: findingsIn(stages, plans),
    queries: actions.map((action) => ({
      ...originOf(action),
      ...timing(action),
      ...workOf(action, stagesOf.get(action) ?? []),
    })),
    stages,
    inputs: numbered.filter(({ isOutput }) => !isOutput),
    outputs: numbered.filter(({ isOutput }) => isOutput),
    isCut: profile.isCut,
  } satisfies Report);
}

function workOf(
  action: Action,
  stages: Stage[],
): Omit<ReportedQuery, 'name' | 'startMs' | 'durationMs' | 'state'> {
  const sum = (key: 'shuffleWriteBytes' | 'spillBytes' | 'inputRows' | 'outputRows'): number =>
    stages.reduce((total, stage) => total + stage[key], 0);
  const tree = action.type === 'query' && !action.isPlanCut ? treeOf(action) : undefined;
  return {
    // To a task's metrics, rows that came from no file or were not written are none at all.
    rowsRead: (tree && rowsReadBy(tree)) ?? (sum('inputRows') || undefined),
    rows: (tree && rowsOutOf(tree)) ?? (sum('outputRows') || undefined),
    shuffleBytes: sum('shuffleWriteBytes'),
    spillBytes: sum('spillBytes'),
    stages: stages.map(({ id }) => id),
    plan: action.type === 'query' ? describePlan(action) : undefined,
  };
}

/** Spark's own name may be a description that all of a run's queries share, or name a library's line. */
function nameOf({ name, stack }: Action, location: Location | undefined): string {
  const method = /^\S*\.([\w$]+)\(/.exec(stack)?.[1];
  if (method !== undefined && location) return `${method} at ${basename(location.file)}:${location.line}`;
  // The first frame is Spark's own. Python and our SQL call it by reflection, which is no place to name.
  const caller = parseCallSite(stack).find(({ className }) => !className?.startsWith('org.apache.spark.'));
  if (method !== undefined && caller && !REFLECTION.test(caller.className ?? ''))
    return `${method} at ${caller.fileName}:${caller.line}`;
  return (name.trim().split('\n', 1)[0] ?? '').replace(/ at \w*Accessor\w*\.java:\d+$/, '');
}

/** PySpark puts its line into the name, and leaves the stack empty. */
function framesOf({ name, stack }: Action): Frame[] {
  const [, fileName, line] = / at (.+\.py):(\d+)$/.exec(name) ?? [];
  return fileName === undefined ? parseCallSite(stack) : [{ fileName, line: Number(line) }];
}
