import { describe, test } from 'vitest';
import { compareWithSparkSubmit, fixtureJobs, USUAL_CASES } from '../support/differential';
import { expectEditInTasks } from '../support/rdd-job';
import { EVERY_MINOR } from '../support/spark-releases';

test('on Spark 4.3 at compile scope, an edit reaches the tasks in one context', () =>
  expectEditInTasks('org.apache.spark:spark-sql_2.13:4.3.0', { sharesContext: true }));

describe('jar-class gives what spark-submit gives, on the newest Spark', () =>
  compareWithSparkSubmit(fixtureJobs(EVERY_MINOR.at(-1)), USUAL_CASES.slice(0, 6)));
