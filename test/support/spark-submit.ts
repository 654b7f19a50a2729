import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { globSync } from 'tinyglobby';
import { sparkDistribution } from '../../scripts/installs';
import { digest } from '../../src/common/digest';
import { jdkRelease } from './jdk';
import { keptAnswer } from './kept-answers';
import { scratchFolder, writeFiles } from './scratch';

/** Raise this when a change to this file can change what spark-submit prints. */
const FORMAT = 2;
const COPY_LIBRARIES = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';

type Files = Record<string, string | Uint8Array>;

interface Submit {
  mainClass: string;
  args?: string[];
  /** More flags for spark-submit, such as --conf, --files or --packages. Paths start at the project. */
  flags?: string[];
  /** More jars for --jars, by their paths in the project. */
  jars?: string[];
  /** Any other exit code is an error and is not cached, so a download that failed once does no lasting harm. */
  exitCode?: number;
}

interface Project {
  /** The whole project: a pom.xml with one module, its sources and its data. */
  files: Files;
  /** A version of the pyspark package. */
  spark: string;
  /** The artifact ids of the pom's dependencies that go to --jars. By default, all but the provided ones. */
  libraries?: string[];
  /** The artifact ids of provided dependencies that follow Spark's jars on its class path. */
  installed?: string[];
  /** JAVA_HOME chooses the JDK that runs Spark. */
  env?: Record<string, string>;
}

/**
 * What the real bin/spark-submit prints for each of `submits`, run in order in one fresh copy of the project.
 * The result is kept in the test cache under a digest of the files, the arguments, Spark and the JDK, and a
 * later call starts no JVM. The copy's path differs from the caller's, so a job should not print it.
 */
export async function realSparkSubmit(project: Project, submits: Submit[]) {
  const key = [FORMAT, process.platform, jdkRelease(project.env?.JAVA_HOME), keyOf(project)];
  const results = await keptAnswer('spark-submit', [key, submits], () => submitAll(project, submits));
  return results.map(({ stdout, exitCode }) => {
    const bytes = Buffer.from(stdout, 'base64');
    return { stdout: bytes.toString(), bytes, exitCode };
  });
}

/** The files under `folder`, by their paths from it with `prefix` before them. */
export function filesIn(folder: string, prefix = ''): Files {
  const paths = globSync('**', { cwd: folder, dot: true });
  return Object.fromEntries(paths.map((path) => [prefix + path, readFileSync(join(folder, path))]));
}

export function keyOfFiles(files: Files) {
  return Object.entries(files)
    .map(([path, content]) => [path, digest(content)])
    .sort();
}

function keyOf(project: Project) {
  return JSON.stringify({ ...project, files: keyOfFiles(project.files) });
}

/** A test file asks about one project many times, and Maven builds it once. */
let lastBuild;

async function submitAll(project: Project, submits: Submit[]) {
  let remove;
  const cwd = join(
    scratchFolder((removal) => (remove = removal)),
    'my jöbs',
  );
  try {
    writeFiles(cwd, project.files);
    if (lastBuild?.key !== keyOf(project))
      lastBuild = { key: keyOf(project), ...(await build(project, cwd)) };
    const { jar, libraries, installed, output } = lastBuild;
    writeFiles(cwd, output);
    const home = sparkDistribution(project.spark);
    const env = {
      LC_ALL: 'C.UTF-8',
      SPARK_HOME: home,
      SPARK_LOCAL_IP: '127.0.0.1',
      SPARK_DIST_CLASSPATH: installed.join(delimiter) || undefined,
      ...project.env,
    };
    const results = [];
    for (const { mainClass, args = [], flags = [], jars = [], exitCode = 0 } of submits) {
      const allJars = [...libraries, ...jars];
      const all = [
        ...(allJars.length > 0 ? ['--jars', allJars.join(',')] : []),
        ...[...flags, '--class', mainClass, jar, ...args],
      ];
      const options = { cwd, env, encoding: 'buffer', reject: false, stripFinalNewline: false } as const;
      const real = await execa(join(home, 'bin/spark-submit'), all, options);
      if (real.exitCode !== exitCode) {
        const complaint = String(Buffer.from(real.stderr)).replace(/^(.* INFO |\s+at ).*\n/gm, '');
        throw new Error(
          `spark-submit ended ${mainClass} with ${real.exitCode}, not ${exitCode}:\n${complaint}`,
        );
      }
      results.push({ stdout: Buffer.from(real.stdout).toString('base64'), exitCode });
    }
    return results;
  } finally {
    remove();
  }
}

async function build({ libraries, installed = [] }: Project, cwd: string) {
  const maven = (...args: string[]) =>
    execa('mvn', ['-B', '-q', ...args], { cwd, env: { LC_ALL: 'C.UTF-8' } });
  const jarsIn = (folder: string) =>
    (existsSync(join(cwd, folder)) ? readdirSync(join(cwd, folder)).sort() : [])
      .filter((name) => /^(?!original-).*\.jar$/.test(name))
      .map((name) => `${folder}/${name}`);
  const copying = (folder: string, filter: string) => [COPY_LIBRARIES, `-DoutputDirectory=${folder}`, filter];
  const only = (ids: string[]) => `-DincludeArtifactIds=${ids.join(',') || 'none'}`;

  await maven(
    'package',
    ...copying('target/libraries', libraries ? only(libraries) : '-DincludeScope=runtime'),
  );
  if (installed.length > 0) await maven(...copying('target/installed', only(installed)));
  return {
    jar: jarsIn('target')[0],
    libraries: jarsIn('target/libraries'),
    installed: jarsIn('target/installed'),
    output: filesIn(join(cwd, 'target'), 'target/'),
  };
}
