import * as v from 'valibot';
import { UserError } from '../../common/errors';
import { maskText } from '../../common/secrets';
import { DataTable } from './data-table';

const ERROR_CHARACTERS = 1000;
const RUN_AGAIN = 'Run the job again with Run jar-class.';

const REFUSALS = {
  gone: ['The JVM that ran this code has ended or has run something else since.', RUN_AGAIN],
  collected: ["The run needed this Dataset's memory, so it was not kept.", 'Give the driver more memory.'],
  rebuilt: ["The run's jars have been built again since.", RUN_AGAIN],
  stream: ['This Dataset is a stream, so it has no rows to show.', 'Preview a Dataset inside foreachBatch.'],
  stopped: [
    'The SparkContext of this Dataset has really stopped.',
    "A preview needs Spark 3.5 or later and the run's last context, and one that the session could keep.",
  ],
  large: ['The first row alone is larger than the 8 MB that a preview holds.', 'Select fewer columns.'],
  unsupported: ['This Spark cannot preview data.', 'That needs Spark SQL 3.0 or later.'],
} as const;
type Refusal = keyof typeof REFUSALS;

/** A JVM's answer to a DataQuery. */
export const QueryAnswer = v.object({
  type: v.literal('rows'),
  tables: v.optional(v.array(DataTable)),
  refusal: v.optional(v.picklist(Object.keys(REFUSALS) as Refusal[])),
  error: v.optional(v.string()),
});
export type QueryAnswer = v.InferOutput<typeof QueryAnswer>;

export function refusal(reason: Refusal): UserError {
  const [message, remedy] = REFUSALS[reason];
  return new UserError(message, { remedy });
}

export function tablesIn(answer: QueryAnswer | undefined, logFile: string): DataTable[] {
  if (answer?.tables) return answer.tables;
  if (answer?.refusal) throw refusal(answer.refusal);
  const cause = answer?.error?.slice(0, ERROR_CHARACTERS) ?? "The session's JVM has ended.";
  throw new UserError(`The rows could not be read. ${maskText(cause)}`, {
    remedy: `The data is read as it is now, which may not be as the run found it. The log is ${logFile}`,
  });
}
