import { unlessAborted } from '../../common/abort';

/** Runs pieces of work one after another. */
export class Serial {
  private tail: Promise<unknown> = Promise.resolve();

  /** Work whose signal is aborted while it waits rejects at once, and never starts. */
  run<T>(work: () => T | Promise<T>, signal?: AbortSignal): Promise<T> {
    const earlier = this.tail;
    const result = (signal ? unlessAborted(earlier, signal) : earlier).then(work);
    this.tail = Promise.allSettled([earlier, result]).then(() => undefined);
    return result;
  }
}
