const BYTE_UNITS = ['KB', 'MB', 'GB', 'TB', 'PB'];

/** Written out, since a number formatter takes 10 ms to load. */
export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(?:\d{3})+$)/g, ',');
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : plural}`;
}

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), BYTE_UNITS.length);
  if (power === 0) return `${Math.round(bytes)} B`;
  const size = bytes / 1024 ** power;
  return `${size.toFixed(size < 10 ? 1 : 0)} ${BYTE_UNITS[power - 1] ?? ''}`;
}
