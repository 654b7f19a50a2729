export function formatDuration(ms: number): string {
  if (ms < 9950) return `${(ms / 1000).toFixed(ms < 995 ? 2 : 1)} s`;
  const seconds = Math.round(ms / 1000);
  if (seconds < 60) return `${seconds} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60
    ? `${minutes} min ${seconds % 60} s`
    : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** For the parts of a run, which are often over within a hundredth of a second. */
export function formatBriefDuration(ms: number): string {
  return ms < 995 ? `${Math.round(ms)} ms` : formatDuration(ms);
}
