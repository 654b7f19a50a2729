import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { digest } from '../../src/common/digest';
import { cliFor } from './cli';
import { sharedCache } from './home';
import { jdkRelease } from './jdk';
import { repositoryRoot, scratchFolder } from './scratch';
import { javaJob, javaPom, SPARKS, sparkSql } from './spark-projects';

/** This only ends a hang. */
const PATIENCE_MS = 10 * 60_000;
const MAKERS = ['class-archive.ts', 'class-list.ts'].map((name) => `src/runner/local/${name}`);

/** The class paths on which the gate starts enough JVMs to pay for an archive. Naming Hive gets all of Spark's jars. */
const CLASS_PATHS = SPARKS.flatMap((spark) => [{ spark }, { spark, args: ['hive'] }]);

// An archive holds the classes that this job loads. The JVM's options name the archive, made or not.
const JOB = `System.out.println(java.lang.management.ManagementFactory.getRuntimeMXBean().getInputArguments());
  spark().range(9).map((MapFunction<Long, Long>) n -> n % 3, Encoders.LONG()).groupBy("value").count().show();`;

const folder = join(sharedCache, 'class-archives');
const isMade = (name) => existsSync(join(folder, `${name}.unlinked`));

/**
 * Has sessions make their class archives before the suites, whose JVMs then start sooner. The archives are
 * kept until the JDK or the code that makes them changes, so the suites always test what that code makes.
 */
export default async function setup() {
  const sources = MAKERS.map((file) => readFileSync(join(repositoryRoot, file), 'utf8'));
  const list = join(
    folder,
    `for-tests-${digest([jdkRelease(), JSON.stringify(CLASS_PATHS), ...sources].join())}.json`,
  );
  if (!existsSync(list)) rmSync(folder, { recursive: true, force: true });
  else if (JSON.parse(readFileSync(list, 'utf8')).every(isMade)) return;
  mkdirSync(folder, { recursive: true });

  const cleanUps = [];
  const whenDone = (cleanUp) => cleanUps.unshift(cleanUp);
  try {
    // An archive's name has its jars' times, which would change if two Mavens downloaded the same jar at once.
    const names = [];
    for (const entry of CLASS_PATHS) names.push(archiveOf(await runJob(entry, whenDone)));
    for (const end = Date.now() + PATIENCE_MS; !names.every(isMade); await setTimeout(200)) {
      if (Date.now() > end) throw new Error(`An idle session made no class archive in ${folder}.`);
    }
    writeFileSync(list, JSON.stringify(names));
  } finally {
    for (const cleanUp of cleanUps) await cleanUp();
  }
}

function runJob({ spark, args = [] }, whenDone) {
  const files = { 'pom.xml': javaPom([sparkSql(spark)]), ...javaJob('Loads', JOB) };
  return cliFor(scratchFolder(whenDone, files), whenDone)(['run', '--', ...args]);
}

function archiveOf({ exitCode, stdout, stderr }) {
  if (exitCode !== 0) throw new Error(`A plain Spark job does not run:\n${stderr}`);
  const [name] = /\w+\.jsa/.exec(stdout) ?? [];
  if (!name) throw new Error(`A session neither uses a class archive nor prepares for one:\n${stdout}`);
  return name;
}
