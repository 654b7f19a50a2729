import { UserError } from '../common/errors';
import type { ServiceClient } from './protocol';

const MAX_COMPARED_BYTES = 32 * 2 ** 20;

/** All that a run has printed on stdout so far, for a comparison. */
export async function readStdout(client: Pick<ServiceClient, 'call'>, id: string): Promise<Buffer> {
  const parts: Buffer[] = [];
  const tooLong = new AbortController();
  let size = 0;
  try {
    await client.call(
      'readOutput',
      { id, from: 0, follow: false },
      {
        signal: tooLong.signal,
        onOutput({ stream, bytes }) {
          if (stream !== 'stdout') return;
          size += bytes.length;
          if (size > MAX_COMPARED_BYTES) tooLong.abort();
          else parts.push(bytes);
        },
      },
    );
  } catch (error) {
    if (!tooLong.signal.aborted) throw error;
  }
  if (!tooLong.signal.aborted) return Buffer.concat(parts);
  throw new UserError(
    `Run ${id} printed more than the ${MAX_COMPARED_BYTES / 2 ** 20} MB that can be compared.`,
    {
      remedy: `Save each output with "sparkloop logs ${id} > FILE", and compare the files.`,
    },
  );
}
