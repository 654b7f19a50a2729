import { formatBriefDuration } from '../../common/duration';
import type { Location } from '../../common/errors';
import { counted, formatBytes, formatCount } from '../../common/quantities';
import { inputsOf, operatorsIn, type PlanTree, rowsOutOf } from './plan';
import type { Finding, ReportedStage } from './report';

// Each finding needs a cost that is worth acting on.
const SKEW = { factor: 5, rows: 100_000, ms: 10_000 };
const SPILL_BYTES = 5 * 2 ** 20;
const CARTESIAN_PAIRS = 1_000_000;
const READ_AGAIN = { rows: 100_000, bytes: 32 * 2 ** 20 };
const TINY_TASKS = { count: 500, ms: 100 };
const TINY_FILES = { count: 100, bytes: 2 ** 20 };

const SCAN = /^(?:Scan (?!ExistingRDD|OneRowRelation|In-memory)|BatchScan)/;

export interface LocatedPlan {
  tree: PlanTree | undefined;
  location: Location | undefined;
}

type Found = Omit<Finding, 'location'> | undefined;

/** A line that runs many times gives each kind of finding once. */
export function findingsIn(stages: ReportedStage[], plans: LocatedPlan[]): Finding[] {
  const operators = plans.flatMap(({ tree, location }) =>
    operatorsIn(tree).map((node) => ({ node, location })),
  );
  const all = [
    ...stages.flatMap((stage) => [skew, spill, tinyTasks].flatMap((rule) => at(stage.location, rule(stage)))),
    ...operators.flatMap(({ node, location }) =>
      [tinyFilesRead, tinyFilesWritten, cartesianJoin].flatMap((rule) => at(location, rule(node))),
    ),
    ...repeatedScans(operators),
  ];
  const byKey = new Map<string, Finding>();
  for (const finding of all) {
    const { kind, location, message } = finding;
    const key = JSON.stringify([kind, kind === 'repeated-scan' ? message : location]);
    if (!byKey.has(key)) byKey.set(key, finding);
  }
  return [...byKey.values()];
}

function at(location: Location | undefined, found: Found): Finding[] {
  return found ? [{ ...found, location }] : [];
}

function skew({ id, tasks, taskRows, taskMs }: ReportedStage): Found {
  const standsOut = (spread: typeof taskRows, least: number): boolean =>
    spread !== undefined && spread.max >= least && spread.max >= SKEW.factor * spread.median;
  const remedy =
    'Spread the heavy key with a salt, broadcast the smaller side of a join, or repartition by another column.';
  const subject = `One of the ${formatCount(tasks)} tasks of stage ${id}`;
  if (taskRows && standsOut(taskRows, SKEW.rows)) {
    const message = `${subject} read ${counted(taskRows.max, 'row')}, and the median task ${formatCount(taskRows.median)}.`;
    return { kind: 'skew', message, remedy };
  }
  if (!taskMs || !standsOut(taskMs, SKEW.ms)) return undefined;
  const message = `${subject} took ${formatBriefDuration(taskMs.max)}, and the median task ${formatBriefDuration(taskMs.median)}.`;
  return { kind: 'skew', message, remedy };
}

function spill({ id, spillBytes }: ReportedStage): Found {
  if (spillBytes < SPILL_BYTES) return undefined;
  return {
    kind: 'spill',
    message: `Stage ${id} spilled ${formatBytes(spillBytes)} to disk.`,
    remedy: 'Use more partitions, so that each is smaller, or give the tasks more memory.',
  };
}

function tinyTasks({ id, tasksDone, taskMs }: ReportedStage): Found {
  if (!taskMs || tasksDone < TINY_TASKS.count || taskMs.median >= TINY_TASKS.ms) return undefined;
  return {
    kind: 'tiny-tasks',
    message: `Stage ${id} ran ${counted(tasksDone, 'task')}, and the median one took ${formatBriefDuration(taskMs.median)}.`,
    remedy: 'Use fewer partitions: coalesce, or lower spark.sql.shuffle.partitions.',
  };
}

function tinyFilesRead({ hasRun, filesRead, bytesRead }: PlanTree): Found {
  const remedy = 'Compact them into fewer, larger files.';
  return hasRun ? tinyFiles('read', filesRead, bytesRead, remedy) : undefined;
}

function tinyFilesWritten({ filesWritten, bytesWritten }: PlanTree): Found {
  const remedy = 'Coalesce before the write, or repartition by the columns of partitionBy.';
  return tinyFiles('written', filesWritten, bytesWritten, remedy);
}

function tinyFiles(verb: string, files = 0, bytes = Infinity, remedy = ''): Found {
  if (files < TINY_FILES.count || bytes / files >= TINY_FILES.bytes) return undefined;
  const message = `${counted(files, 'file')} were ${verb}, of ${formatBytes(bytes / files)} on average.`;
  return { kind: 'tiny-files', message, remedy };
}

/** A join with a single row, such as a total, multiplies nothing. */
function cartesianJoin(node: PlanTree): Found {
  if (!/^(?:CartesianProduct|BroadcastNestedLoopJoin)/.test(node.name)) return undefined;
  const sides = inputsOf(node).map(rowsOutOf);
  if (sides.some((rows = Infinity) => rows <= 1)) return undefined;
  // A condition may drop most pairs, so the rows that come out are only the least that were compared.
  const pairs = sides.reduce((product: number, rows = 1) => product * rows, 1);
  if (Math.max(pairs, node.rows ?? 0) < CARTESIAN_PAIRS) return undefined;
  return {
    kind: 'cartesian-join',
    message: `A join pairs every row of one side with every row of the other (${node.name}), and gave ${counted(node.rows ?? 0, 'row')}.`,
    remedy: 'Give the join a condition with an equality between its two sides.',
  };
}

function repeatedScans(operators: { node: PlanTree; location: Location | undefined }[]): Finding[] {
  const scans = new Map<string, typeof operators>();
  for (const operator of operators.filter(({ node }) => node.hasRun && SCAN.test(node.name))) {
    const key = sourceKey(operator.node);
    scans.set(key, [...(scans.get(key) ?? []), operator]);
  }
  return [...scans.values()].flatMap(([, ...again]) => {
    const [second] = again;
    const total = (what: 'rows' | 'bytesRead'): number =>
      again.reduce((sum, { node }) => sum + (node[what] ?? 0), 0);
    if (!second || (total('rows') < READ_AGAIN.rows && total('bytesRead') < READ_AGAIN.bytes)) return [];
    const { location, name } = second.node;
    return at(second.location, {
      kind: 'repeated-scan',
      message: `The same data was read ${again.length + 1} times: ${/\[(?:file:)?(.*)\]$/.exec(location ?? '')?.[1] ?? name}.`,
      remedy: 'Cache the Dataset that the actions share, if reading it is slow.',
    });
  });
}

/** A row format is read whole whatever is asked of it. Of any other source, other columns are other data. */
function sourceKey({ name, text, location, filesRead, bytesRead }: PlanTree): string {
  const isReadWhole = /^Scan (?:csv|json|text|xml|avro)\b/i.test(name);
  const asked = isReadWhole ? /PartitionFilters: \[.*?\]/.exec(text)?.[0] : text;
  return JSON.stringify([name, location, filesRead, bytesRead, asked?.replace(/#\d+L?/g, '')]);
}
