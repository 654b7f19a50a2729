/** Calls `action` when the signal is aborted, or now if it already is. Returns the way to stop listening. */
export function onAbort(signal: AbortSignal, action: () => void): () => void {
  if (signal.aborted) action();
  else signal.addEventListener('abort', action, { once: true });
  return () => signal.removeEventListener('abort', action);
}

/** Gives up waiting when the signal is aborted. The work itself goes on. */
export function unlessAborted<Value>(work: Promise<Value>, signal: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const stopListening = onAbort(signal, () => reject(new DOMException('Cancelled.', 'AbortError')));
    void work.then(resolve, reject).finally(stopListening);
  });
}
