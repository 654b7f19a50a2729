/** Livy keeps this many lines of a stream, unless it is set to keep more. */
const WINDOW_LINES = 200;
/** A shorter overlap may be chance, such as the border of a table. */
const SURE_OVERLAP = 3;

/** Takes Livy's markers out. What follows the output is spark-submit's stderr, and the cluster's diagnostics. */
export function splitLog(log: string[]): { output: string[]; rest: string[] } {
  const start = log[0] === 'stdout: ' ? 1 : 0;
  const marker = log.findIndex((line) => line.startsWith('\n'));
  const end = marker < 0 ? log.length : marker;
  return { output: log.slice(start, end), rest: log.slice(end).filter((line) => !line.startsWith('\n')) };
}

/** The lines of a window that the one before it did not have. Livy does not number them, so overlap must tell. */
export function newLines(before: string[], now: string[]): { lines: string[]; mayHaveGap: boolean } {
  let overlap = Math.min(before.length, now.length);
  const overlapsBy = (count: number): boolean =>
    before.slice(before.length - count).every((line, at) => line === now[at]);
  while (!overlapsBy(overlap)) overlap--;
  const isFull = now.length >= WINDOW_LINES;
  const isContinued = overlap >= SURE_OVERLAP || (overlap > 0 && overlap === before.length);
  return { lines: now.slice(overlap), mayHaveGap: isFull && !isContinued };
}
