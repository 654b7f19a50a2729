import { describe } from 'vitest';
import { compareWithSparkSubmit, fixtureJobs, USUAL_CASES } from '../support/differential';
import { SPARKS } from '../support/spark-projects';
import { sparksFor } from '../support/spark-versions';

describe.each(sparksFor(SPARKS[0]))('jar-class gives what spark-submit gives, on Spark $version', (spark) =>
  compareWithSparkSubmit(fixtureJobs(spark), USUAL_CASES),
);
