const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The first Ctrl-C asks for a stop, and any further one for a kill. Returns the way to stop listening. */
export function onInterrupt(end: (how: 'stopRun' | 'killRun') => void): () => void {
  let count = 0;
  const listener = (): void => end(++count === 1 ? 'stopRun' : 'killRun');
  for (const signal of SIGNALS) process.on(signal, listener);
  return () => SIGNALS.forEach((signal) => process.off(signal, listener));
}
