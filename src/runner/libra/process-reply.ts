import { failed, type Outcome } from '../target';
import type { Reply } from './api';

/** How a statement that Libra gave to spark-submit ended, and all that the process printed. */
export function readProcessReply({ state, result, error }: Reply): { outcome: Outcome; output: string } {
  if (state === 'SUCCESS') return { outcome: { state: 'FINISHED', exitCode: 0 }, output: result ?? '' };
  const [head, code] = /^.* failed with exit code: (\d+)\n?/.exec(error ?? '') ?? [];
  if (error && head) {
    return { outcome: { state: 'FAILED', exitCode: Number(code) }, output: error.slice(head.length) };
  }
  const remedy = error?.startsWith('Cannot run program')
    ? 'The server needs a Spark installation for this: set SPARK_HOME there.'
    : undefined;
  return {
    outcome: failed(error ?? 'The server says that the job failed, and not why.', remedy),
    output: '',
  };
}
