import type { Location } from '../../common/errors';
import type { Cost, Report, ReportedQuery } from './report';

export interface LineCost extends Cost {
  location: Location;
  /** How often the line started work in Spark. */
  times: number;
  /** Of its slowest query. */
  plan: string | undefined;
}

/** Sums up the queries of each source line. One that touched no data, such as making a view, is left out. */
export function lineCosts({ queries }: Report): LineCost[] {
  const lines = new Map<string, { location: Location; queries: ReportedQuery[] }>();
  for (const query of queries) {
    const { location, stages, rows } = query;
    if (!location || (stages.length === 0 && rows === undefined)) continue;
    const key = `${location.line} ${location.file}`;
    lines.set(key, { location, queries: [...(lines.get(key)?.queries ?? []), query] });
  }
  return [...lines.values()].map(({ location, queries }) => {
    const sum = (key: keyof Cost): number | undefined =>
      queries.some((query) => query[key] !== undefined)
        ? queries.reduce((total, query) => total + (query[key] ?? 0), 0)
        : undefined;
    return {
      location,
      times: queries.length,
      durationMs: timeCovered(queries),
      rowsRead: sum('rowsRead'),
      rows: sum('rows'),
      shuffleBytes: sum('shuffleBytes') ?? 0,
      spillBytes: sum('spillBytes') ?? 0,
      plan: queries.toSorted((a, b) => b.durationMs - a.durationMs).find(({ plan }) => plan)?.plan,
    };
  });
}

/** Queries nest and overlap, so their times cannot just be added. They come in the order of their starts. */
function timeCovered(queries: ReportedQuery[]): number {
  let [covered, reached] = [0, -Infinity];
  for (const { startMs, durationMs } of queries) {
    covered += Math.max(0, startMs + durationMs - Math.max(startMs, reached));
    reached = Math.max(reached, startMs + durationMs);
  }
  return covered;
}
