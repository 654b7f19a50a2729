/** Runs pieces of work one after another. */
export class Serial {
  private tail: Promise<unknown> = Promise.resolve();

  /** Work whose signal is aborted while it waits rejects at once, and never starts. */
  run<T>(work: () => T | Promise<T>, signal?: AbortSignal): Promise<T> {
    const earlier = this.tail;
    const result = (signal ? abortable(earlier, signal) : earlier).then(work);
    this.tail = Promise.allSettled([earlier, result]).then(() => undefined);
    return result;
  }
}

/** Stops waiting when the signal is aborted. The work itself goes on. */
export async function abortable<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  let onAbort = (): void => undefined;
  const aborted = new Promise<void>((resolve) => (onAbort = resolve));
  if (signal.aborted) onAbort();
  signal.addEventListener('abort', onAbort);
  try {
    await Promise.race([work, aborted]);
    signal.throwIfAborted();
    return await work;
  } finally {
    signal.removeEventListener('abort', onAbort);
  }
}
