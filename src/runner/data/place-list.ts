import { maskText } from '../../common/secrets';
import { localPathOf } from '../../checks/checkpoint/hadoop-path';
import { formatOfFiles, storedDataOf } from './formats';
import type { Place, PlaceEvent } from './place';
import { writtenSince } from './table-commits';

const MAX_PLACES = 200;

/** Delta Lake reads its own log through Spark. */
const TABLE_LOG = /\/_delta_log(?:\/|$)/;

/** Sums up a run's scans, writes and commits to one entry for each input and output. */
export class PlaceList {
  isCut = false;
  private readonly found = new Map<string, PlaceEvent>();

  constructor(private readonly startedAt: number) {}

  add(event: PlaceEvent): void {
    const place = event.place.replace(/^file:\/\/(?=\/)/, 'file:').replace(/(?<=.)\/$/, '');
    if (TABLE_LOG.test(place) || !namesOnePlace(event)) return;
    const key = `${event.isOutput} ${place}`;
    const earlier = this.found.get(key);
    if (earlier) this.found.set(key, merge(earlier, { ...event, place }));
    else if (this.found.size < MAX_PLACES) this.found.set(key, { ...event, place });
    else this.isCut = true;
  }

  /** Call this when the run has ended, since it looks at the files. */
  places(): Place[] {
    return [...this.found.values()].map((found) => {
      const folder = localPathOf(found.place);
      const event = found.format === 'files' && folder ? { ...found, format: formatOfFiles(folder) } : found;
      const { isOutput, format, table, rows, bytes } = event;
      return {
        isOutput,
        isLocal: folder !== undefined,
        format,
        place: folder ?? maskText(event.place),
        table,
        rows,
        bytes,
        ...(isOutput && folder && writtenSince(format, folder, this.startedAt)),
        data: storedDataOf(event, folder),
      };
    });
  }
}

/** A command may name a Delta table by a relative path. Its commit names the same table in full. */
function namesOnePlace({ isOutput, isCommit, format, place }: PlaceEvent): boolean {
  const isTableFormat = format === 'delta' || format === 'iceberg';
  return !isOutput || !isTableFormat || isCommit === true || /^(?!file:)\w{2,}:/.test(place);
}

function merge(earlier: PlaceEvent, later: PlaceEvent): PlaceEvent {
  // Spark reads a CSV or JSON file as text first, to find its columns.
  const isVague = ({ format }: PlaceEvent): boolean =>
    format === 'files' || (format === 'text' && !later.isOutput);
  if (isVague(earlier) !== isVague(later)) return isVague(later) ? earlier : later;
  const combine = (a: number | undefined, b: number | undefined): number | undefined =>
    a === undefined || b === undefined ? (a ?? b) : later.isOutput ? a + b : Math.max(a, b);
  return {
    ...earlier,
    ...later,
    rows: combine(earlier.rows, later.rows),
    bytes: combine(earlier.bytes, later.bytes),
  };
}
