import { messageOf } from '../common/errors';
import { statusText } from '../runs/record/status-lines';
import type { ServiceClient } from '../service/protocol';

/** Passes our standard input on to these runs, and reads it only when one of them does. Gives the way to stop. */
export function supplyInput(client: ServiceClient, ids: string[]): () => void {
  let chunks: AsyncIterator<Buffer, undefined> | undefined;
  let isOver = false;
  for (const id of ids) {
    const offer = new AbortController();
    const passOn = async (): Promise<void> => {
      chunks ??= process.stdin[Symbol.asyncIterator]();
      const { value } = await chunks.next();
      await client.call('writeInput', { id, base64: value?.toString('base64') ?? '' });
    };
    // With the offer withdrawn, the job's read fails.
    const withdraw = (error: unknown): void => {
      if (!isOver)
        process.stderr.write(statusText(`Standard input could not be passed on: ${messageOf(error)}`));
      offer.abort();
    };
    const onProgress = (): void => void passOn().catch(withdraw);
    // Following the run reports a service that has gone.
    client.call('offerInput', { id }, { signal: offer.signal, onProgress }).catch(() => undefined);
  }
  return () => {
    isOver = true;
    if (chunks) process.stdin.destroy();
  };
}
