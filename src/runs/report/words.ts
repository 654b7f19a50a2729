import { formatBriefDuration, formatDuration } from '../../common/duration';
import { describeLocation } from '../../common/errors';
import { counted, formatBytes, formatCount } from '../../common/quantities';
import type { Cost, Finding, Report, ReportedPlace, ReportedStage } from './report';
import { describePlace } from '../../runner/data/place';

const BAR_CHARACTERS = 30;

export const FINDING_TITLES: Record<Finding['kind'], string> = {
  skew: 'Skew',
  spill: 'Spill',
  'tiny-tasks': 'Tiny tasks',
  'tiny-files': 'Tiny files',
  'cartesian-join': 'Cartesian join',
  'repeated-scan': 'Repeated scan',
};

const NO_PLACES = 'None seen. Those of RDDs, of streams and of Spark before 3.2 are not listed.';

export const CUT_NOTE = 'The earliest stages and queries of this long run are left out.';

/** Such as "120 ms · 12 → 4 rows · 1.2 KB shuffled". */
export function describeCost({ durationMs, rowsRead, rows, shuffleBytes, spillBytes }: Cost): string {
  const flow =
    rows === undefined
      ? rowsRead !== undefined && `${counted(rowsRead, 'row')} read`
      : `${rowsRead === undefined || rowsRead === rows ? '' : `${formatCount(rowsRead)} → `}${counted(rows, 'row')}`;
  return [
    formatBriefDuration(durationMs),
    flow,
    shuffleBytes > 0 && `${formatBytes(shuffleBytes)} shuffled`,
    spillBytes > 0 && `${formatBytes(spillBytes)} spilled`,
  ]
    .filter(Boolean)
    .join(' · ');
}

export function describeOutline({ state, durationMs, queries, stages }: Report): string {
  const tasks = stages.reduce((sum, { tasksDone }) => sum + tasksDone, 0);
  const counts = [
    counted(queries.length, 'query', 'queries'),
    counted(stages.length, 'stage'),
    counted(tasks, 'task'),
  ];
  return [`${state}, ${formatDuration(durationMs)}`, ...counts].join(' · ');
}

export function remarkOn({ state }: Pick<ReportedStage, 'state'>): string {
  return state === 'finished' ? '' : ` (${state})`;
}

/** Where each stage lies between the first one's start and the last one's end, from 0 to 1. */
export function timelineOf(stages: ReportedStage[]): { stage: ReportedStage; from: number; to: number }[] {
  const start = Math.min(...stages.map(({ startMs }) => startMs));
  const span = Math.max(1, ...stages.map(({ startMs, durationMs }) => startMs + durationMs - start));
  return stages.map((stage) => ({
    stage,
    from: (stage.startMs - start) / span,
    to: (stage.startMs + stage.durationMs - start) / span,
  }));
}

export function describeReport(report: Report): string {
  const { id, job, mode, target, findings, queries, stages, inputs, outputs, isCut } = report;
  const places = (all: ReportedPlace[]): string[] =>
    all.map(
      (one) =>
        `${one.place}: ${describePlace(one)}${one.whyNotKept ? `\n  Not kept, because ${one.whyNotKept}.` : ''}`,
    );
  const section = (title: string, lines: string[]): string =>
    `\n${title}\n${(lines.length > 0 ? lines : ['None.']).join('\n').replace(/^/gm, '  ')}\n`;
  const text = [
    `${job} (run ${id}, ${mode} on ${target})\n${describeOutline(report)}\n${isCut ? `${CUT_NOTE}\n` : ''}`,
    section(
      'Findings',
      findings.map(({ kind, message, remedy, location }) =>
        [`${FINDING_TITLES[kind]}: ${message}`, location && describeLocation(location), remedy]
          .filter(Boolean)
          .join('\n  '),
      ),
    ),
    section('Inputs', inputs.length > 0 ? places(inputs) : [NO_PLACES]),
    section('Outputs', outputs.length > 0 ? places(outputs) : [NO_PLACES]),
    section('Stages', timelineOf(stages).map(describeBar)),
    section(
      'Queries',
      queries.map((query) =>
        [`${query.name}${remarkOn(query)}: ${describeCost(query)}`, query.plan?.replace(/^/gm, '    ')]
          .filter(Boolean)
          .join('\n'),
      ),
    ),
  ].join('');
  // Names and plans hold the job's text, which must not steer the terminal.
  return text.replace(/(?!\n)\p{Cc}/gu, '\ufffd');
}

function describeBar({ stage, from, to }: ReturnType<typeof timelineOf>[number]): string {
  const offset = Math.min(Math.floor(from * BAR_CHARACTERS), BAR_CHARACTERS - 1);
  const bar = ' '.repeat(offset) + '█'.repeat(Math.max(1, Math.round(to * BAR_CHARACTERS) - offset));
  return [
    String(stage.id).padStart(4),
    `|${bar.padEnd(BAR_CHARACTERS)}|`,
    formatBriefDuration(stage.durationMs).padStart(7),
    counted(stage.tasks, 'task').padStart(11),
    ` ${stage.name}${remarkOn(stage)}`,
  ].join(' ');
}
