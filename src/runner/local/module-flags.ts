import { basename, delimiter, join } from 'node:path';
import { text } from 'node:stream/consumers';
import * as v from 'valibot';
import { readCache, writeCache } from '../../common/cache-file';
import { digest } from '../../common/digest';
import { type Environment, localeOf } from '../../common/environment';
import { UserError } from '../../common/errors';
import { listEntries } from '../../common/jar';
import { shippedFile, type Storage } from '../../common/paths';
import { startProcess } from '../../common/process';
import type { Jdk } from '../../project/jdk/jdk';
import type { SparkRuntime } from '../../project/project';
import { splitOptions } from '../../common/java-options';

export const RUNNER_JAR = 'sparkloop-runner.jar';

const OPTIONS_CLASS = 'org/apache/spark/launcher/JavaModuleOptions.class';

/** The JDK's packages that the runner uses by reflection, and those that Spark before 3.3 needs and does not open. */
const OPENED = [
  ...['lang', 'lang.invoke', 'io', 'net', 'nio', 'util', 'util.concurrent'].map(
    (name) => `java.base/java.${name}`,
  ),
  'java.base/sun.nio.ch',
  'java.base/sun.util.calendar',
  'java.sql/java.sql',
];

/** The flags that bin/spark-submit would add for this Spark, asked of that Spark once. */
export async function moduleFlags(
  spark: SparkRuntime,
  jdk: Jdk,
  env: Environment,
  storage: Storage,
): Promise<string[]> {
  if (jdk.major < 9) return [];
  const ours = OPENED.map((name) => `--add-opens=${name}=ALL-UNNAMED`);
  const launcher = spark.classpath.find((jar) => basename(jar).startsWith('spark-launcher_'));
  if (launcher === undefined) return ours;

  const file = join(storage.sharedCache, 'module-flags', `${digest(launcher)}.json`);
  let sparks = readCache(file, v.array(v.string()));
  if (!sparks) {
    const classpath = [launcher, shippedFile(RUNNER_JAR)].join(delimiter);
    const args = ['-cp', classpath, 'dev.sparkloop.runner.ModuleOptions'];
    const java = startProcess({ file: jdk.java, args, cwd: jdk.home, env: localeOf(env) });
    const [printed, complaint, { code }] = await Promise.all([
      text(java.stdout),
      text(java.stderr),
      java.exited,
    ]);
    sparks = splitOptions(printed);
    // A JVM passes over a jar that it cannot open, and then answers as for a Spark that has no such flags.
    if (code !== 0 || (sparks.length === 0 && (await listEntries(launcher)).includes(OPTIONS_CLASS))) {
      throw new UserError(`${jdk.java} could not read ${launcher}. ${complaint.trim()}`.trim(), {
        remedy:
          "If that path or Sparkloop's own has letters outside ASCII, set LANG to a UTF-8 locale, such as C.UTF-8.",
      });
    }
    writeCache(file, sparks);
  }
  return [...new Set([...sparks, ...ours])];
}
