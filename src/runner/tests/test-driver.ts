import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { digest } from '../../common/digest';
import { type Environment, mergeEnvironments } from '../../common/environment';
import { UserError } from '../../common/errors';
import { splitOptions } from '../../common/java-options';
import { scanner } from '../../project/build/file-set';
import { fileDigests } from '../../project/build/stamps';
import type { Jdk } from '../../project/jdk/jdk';
import type { ModuleTests, SparkRuntime } from '../../project/project';
import type { TestTask } from '../../project/tests/test-task';
import type { DriverSpec } from '../local/driver';
import type { ClassFolders } from './class-folders';

/** Log4j's files, in the order in which it looks for them. */
const LOG4J_2 = ['-test', ''].flatMap((end) =>
  ['properties', 'yaml', 'yml', 'json', 'jsn', 'xml'].map((type) => `log4j2${end}.${type}`),
);
const LOG4J_1 = ['log4j.xml', 'log4j.properties'];

/** Resources that a long-lived library reads only once, so that a change to them needs another JVM. */
const READ_ONCE = [
  ...['log4j*', 'logback*', 'commons-logging.properties', '*-site.xml', 'derby.properties'],
  ...['mockito-extensions/*', 'META-INF/services/org.junit.*'],
];

const digests = fileDigests();

export function sparkAmong({
  jars,
}: ModuleTests): Pick<SparkRuntime, 'version' | 'scalaBinaryVersion'> | undefined {
  const core = jars.find(({ id, file }) => id.startsWith('org.apache.spark:spark-core_') && !isOfTests(file));
  const [, scalaBinaryVersion, version] =
    /^spark-core_(\d\.\d+)-(.+)\.jar$/.exec(basename(core?.file ?? '')) ?? [];
  return scalaBinaryVersion && version ? { version, scalaBinaryVersion } : undefined;
}

/** The JVM for one of the build's test tasks. It has the build's options, and none that spark-submit would add. */
export function testDriver(
  tests: ModuleTests,
  task: TestTask,
  jdk: Jdk,
  callerEnv: Environment,
  folders: ClassFolders,
): DriverSpec {
  if (!existsSync(task.cwd)) {
    throw new UserError(`The tests' working directory ${task.cwd} does not exist.`, {
      remedy: 'Create it, or correct it in the build.',
    });
  }
  const longLived = new Set(tests.longLived);
  // Spark's jars of tests have the ids of its modules, and suites that keep a session in a static field.
  const perRun = tests.jars.filter(({ id, file }) => !longLived.has(id) || isOfTests(file));
  const resourceRoots = tests.outputs.flatMap((output) => output.resourceRoots);
  const readOnce = resourceRoots.flatMap((directory) =>
    scanner({ directory, includes: READ_ONCE, excludes: [] }, [])(),
  );
  const hasMockingAgent = tests.jars.some(({ id }) => id === 'net.bytebuddy:byte-buddy-agent');
  return {
    jdk,
    spark: {
      ...(sparkAmong(tests) ?? { version: '', scalaBinaryVersion: '' }),
      classpath: [...new Set(tests.jars.map(({ file }) => file))],
    },
    provided: [...new Set(perRun.map(({ file }) => file))],
    moduleFlags: [],
    conf: { 'spark.master': 'local[*]' },
    cwd: task.cwd,
    env: mergeEnvironments({ SPARK_LOCAL_IP: '127.0.0.1' }, callerEnv, task.env),
    forTests: {
      classpathEnd: [...tests.outputs.map(({ id }) => folders.of(id).resources), ...task.moreClasspath],
      javaOptions: [
        `-Dsparkloop.tests=${digest(readOnce.map(({ path }) => `${path} ${digests.of(path) ?? ''}`).join())}`,
        ...ownLogging(resourceRoots, tests),
        // This option keeps the JVM from getting a class archive, which can crash it once an agent attaches.
        ...(hasMockingAgent ? ['-Xshare:auto'] : []),
        ...splitOptions(callerEnv[task.optionsVariable ?? ''] ?? ''),
        ...task.javaOptions,
      ],
    },
  };
}

function isOfTests(jar: string): boolean {
  return jar.endsWith('-tests.jar');
}

/** The project's own set-up of Log4j takes the place of ours. It is named, since a JVM may start before the build. */
function ownLogging(resourceRoots: string[], { jars }: ModuleTests): string[] {
  const hasLog4j2 = jars.some(({ file }) => basename(file).startsWith('log4j-core-2'));
  const file = (hasLog4j2 ? LOG4J_2 : LOG4J_1)
    .flatMap((name) => resourceRoots.map((root) => join(root, name)))
    .find((path) => existsSync(path));
  if (file === undefined) return [];
  return [`-D${hasLog4j2 ? 'log4j2.configurationFile' : 'log4j.configuration'}=${pathToFileURL(file).href}`];
}
