import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { describeJobFailure } from '../../../src/runs/failure/job-failure';
import { scratchFolder } from '../../support/scratch';

const SOURCE = `object Job {
  val named = orders.select("prize")
  named.withColumn("prize",
    expr("1 + prize") +
    lit(1))
}`;

test.for([
  [
    3,
    'AnalysisException: [UNRESOLVED_COLUMN.WITH_SUGGESTION] A column or function parameter with name `prize` cannot be resolved. Did you mean one of the following? [`t`.`id`, `t`.`price`].;',
  ],
  [5, "AnalysisException: cannot resolve '`prize`' given input columns: [t.id, t.price];"],
  [5, 'AnalysisException: [FIELD_NOT_FOUND] No such struct field `prize` in `id`, `price`. SQLSTATE: 42704'],
])('a name that failed on line %s is marked in its string, with the nearest: %s', async ([line, message]) => {
  const root = scratchFolder(onTestFinished, { 'src/Job.scala': SOURCE });
  const stderr = `Exception in thread "main" org.apache.spark.sql.${message}\n\tat Job$.main(Job.scala:${line})\n`;
  expect(await describeJobFailure(root, stderr, 1)).toMatchObject({
    location: { file: join(root, 'src/Job.scala'), line: 4, column: 15 },
    fix: { wrong: 'prize', right: 'price' },
  });
});
