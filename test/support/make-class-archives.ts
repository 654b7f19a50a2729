import { setTimeout } from 'node:timers/promises';
import { namesIn } from '../../src/common/files';
import { sharedArchives } from './class-archives';
import { cliFor } from './cli';
import { scratchFolder } from './scratch';
import { javaJob, javaPom, SPARKS, sparkSql } from './spark-projects';

const PATIENCE_MS = 3 * 60_000;
const JOB = `spark().range(9).map((MapFunction<Long, Long>) n -> n % 3, Encoders.LONG()).groupBy("value").count().show();`;

const areMade = () =>
  namesIn(sharedArchives).filter((name) => name.endsWith('.unlinked')).length >= SPARKS.length;

/** Runs before the suites, whose JVMs then start sooner. They pass without the archives too. */
export default async function setup() {
  if (areMade()) return;
  const cleanUps = [];
  const whenDone = (cleanUp) => cleanUps.unshift(cleanUp);
  try {
    for (const spark of SPARKS) {
      const root = scratchFolder(whenDone, {
        'pom.xml': javaPom([sparkSql(spark)]),
        ...javaJob('Loads', JOB),
      });
      const { exitCode, stderr } = await cliFor(root, whenDone)(['run']);
      if (exitCode !== 0) throw new Error(`No job runs on Spark ${spark.version}:\n${stderr}`);
    }
    for (const end = Date.now() + PATIENCE_MS; !areMade() && Date.now() < end;) await setTimeout(200);
  } finally {
    for (const cleanUp of cleanUps) await cleanUp();
  }
}
