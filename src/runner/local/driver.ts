import { basename, delimiter, join } from 'node:path';
import { digest } from '../../common/digest';
import type { Environment } from '../../common/environment';
import { ensureContent } from '../../common/files';
import { shippedFile, type Storage } from '../../common/paths';
import type { Command } from '../../common/process';
import type { Jdk } from '../../project/jdk/jdk';
import type { SparkRuntime } from '../../project/project';
import { isLocalMaster } from '../../project/jobs/submit-flags';
import { quoteOption, splitOptions } from '../../common/java-options';
import { jarWithManifest } from '../../common/manifest-jar';
import { fileUri } from '../../common/uri';
import { inCodePage } from '../../common/windows';
import { RUNNER_JAR } from './module-flags';

/** Leaves room for the other options within the 32,767 characters of a command line on Windows. */
const LONGEST_CLASSPATH = 24_000;

/** All that is fixed once a driver's JVM has started. */
export interface DriverSpec {
  jdk: Jdk;
  /** `home` is set where the jars are those of an installed Spark. */
  spark: SparkRuntime & { home?: string };
  /** The project's `provided` jars that are not part of Spark's distribution. They come after Spark's. */
  provided: string[];
  moduleFlags: string[];
  /** Spark settings, `spark.master` among them. */
  conf: Record<string, string>;
  cwd: string;
  env: Environment;
  /** Set for a JVM that runs tests. `spark.classpath` then has all jars of the test class path, `provided` among them. */
  forTests?: { classpathEnd: string[]; javaOptions: string[] };
}

/** Variables that the JVM, Hadoop or a cloud SDK reads only once. All others are set anew for each run. */
const READ_AT_START =
  /^(?:TZ|LANG|LC_(?:ALL|CTYPE|MESSAGES|TIME|NUMERIC)|_?(?:JDK_)?JAVA_(?:TOOL_)?OPTIONS|(?:DY)?LD_(?:LIBRARY_PATH|PRELOAD)|(?:SPARK|HADOOP|YARN|HIVE|KRB5|AWS|AZURE|GOOGLE)(?!LOOP).*)$/;

export function isLocal({ conf }: DriverSpec): boolean {
  return isLocalMaster(conf['spark.master']);
}

/** Two runs with the same key can share a JVM. */
export function reuseKey(driver: DriverSpec): string {
  const variables = Object.entries(driver.env).filter(([name]) => READ_AT_START.test(name));
  return digest(
    JSON.stringify([
      driver.jdk.home,
      classpathOf(driver),
      userOptions(driver),
      libraryPath(driver),
      driver.cwd,
      variables.sort(),
      // A session on a cluster is not given up for a local run, nor the other way round.
      isLocal(driver) || driver.conf['spark.master'],
    ]),
  );
}

/** Plans what Spark's launcher would, from jars alone. */
export function javaCommand(
  driver: DriverSpec,
  ourOptions: string[],
  main: string[],
  storage: Storage,
): Command {
  const { jdk, moduleFlags, cwd, env } = driver;
  const classpath = [...classpathOf(driver), shippedFile(RUNNER_JAR)];
  const args = [
    ...classpathOption(classpath, jdk, storage),
    ...moduleFlags,
    ...ourOptions,
    ...userOptions(driver),
    ...main,
  ];
  return { file: jdk.java, args, cwd, env: { ...env, ...libraryPath(driver) } };
}

/** The agent, and a logging set-up that a job's own Java options can override. */
export function runnerOptions({ spark }: DriverSpec, logFile: string, agentArgument?: string): string[] {
  const hasLog4j2 = spark.classpath.some((jar) => basename(jar).startsWith('log4j-core-2'));
  // Elsewhere the locale decides, as under spark-submit. Windows would give a pipe its ANSI code page.
  const utf8 = process.platform === 'win32' ? ['stdout', 'stderr', 'sun.stdout', 'sun.stderr'] : [];
  return [
    `-javaagent:${shippedFile(RUNNER_JAR)}${agentArgument === undefined ? '' : `=${agentArgument}`}`,
    hasLog4j2
      ? '-Dlog4j2.configurationFile=classpath:dev/sparkloop/log4j2.properties'
      : '-Dlog4j.configuration=dev/sparkloop/log4j.properties',
    `-Dsparkloop.log=${logFile}`,
    ...utf8.map((name) => `-D${name}.encoding=UTF-8`),
  ];
}

/** Names a file that lists the `provided` jars, whose classes a session loads anew for each run. */
export function providedOption({ provided }: DriverSpec, storage: Storage): string {
  return `-Dsparkloop.provided=${listFile(provided.map((jar) => `${jar}\n`).join(''), storage)}`;
}

export function classpathOf({ spark, provided, conf, env, forTests }: DriverSpec): string[] {
  if (forTests) return [...spark.classpath, ...forTests.classpathEnd];
  return [
    conf['spark.driver.extraClassPath'],
    env.SPARK_CONF_DIR,
    ...spark.classpath,
    ...provided,
    env.HADOOP_CONF_DIR,
    env.YARN_CONF_DIR,
    env.SPARK_DIST_CLASSPATH,
  ].filter((entry): entry is string => Boolean(entry));
}

export function userOptions({ conf, env, forTests }: DriverSpec): string[] {
  if (forTests) return forTests.javaOptions;
  const memory = conf['spark.driver.memory'] ?? env.SPARK_DRIVER_MEMORY ?? '1g';
  const strings = [
    env.SPARK_SUBMIT_OPTS,
    conf['spark.driver.defaultJavaOptions'],
    conf['spark.driver.extraJavaOptions'],
  ];
  // Spark takes "2gb", and a bare number as megabytes. The JVM does neither.
  const heap = /^\d+$/.test(memory) ? `${memory}m` : memory.replace(/(?<=[kmgt])b$/i, '');
  return [`-Xmx${heap}`, ...strings.flatMap((options) => splitOptions(options ?? ''))];
}

function libraryPath({ conf, env }: DriverSpec): Environment {
  const extra = conf['spark.driver.extraLibraryPath'];
  const names: Partial<Record<NodeJS.Platform, string>> = { win32: 'PATH', darwin: 'DYLD_LIBRARY_PATH' };
  const name = names[process.platform] ?? 'LD_LIBRARY_PATH';
  return extra ? { [name]: [env[name], extra].filter(Boolean).join(delimiter) } : {};
}

/** Spark's jars alone come close to the longest command line that Windows takes. */
export function classpathOption(entries: string[], jdk: Jdk, storage: Storage): string[] {
  const classpath = entries.join(delimiter);
  const isWindows = process.platform === 'win32';
  if (jdk.major < 9)
    return [
      '-cp',
      isWindows && classpath.length > LONGEST_CLASSPATH ? listingJar(entries, storage) : classpath,
    ];
  const encoded = isWindows ? inCodePage(classpath) : Buffer.from(classpath).toString('latin1');
  return [`@${listFile(Buffer.from(`-cp ${quoteOption(encoded)}\n`, 'latin1'), storage)}`];
}

/** Java 8 has no argument files, but follows the class path in a jar's manifest. */
function listingJar(entries: string[], storage: Storage): string {
  const urls = entries.map((entry) => fileUri(entry) + (entry.endsWith('.jar') ? '' : '/'));
  const lines = `Class-Path: ${urls.join(' ')}`.match(/.{1,70}/g) ?? [];
  return listFile(jarWithManifest(`Manifest-Version: 1.0\n${lines.join('\n ')}\n`), storage);
}

function listFile(content: string | Buffer, { sharedCache }: Storage): string {
  const file = join(sharedCache, 'classpaths', digest(content));
  ensureContent(file, content);
  return file;
}
