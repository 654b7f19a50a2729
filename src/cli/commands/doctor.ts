import type { Caller } from '../../common/environment';
import { describeFailure, toFailure } from '../../common/errors';
import { storageFor } from '../../common/paths';
import { chooseJdks } from '../../project/jdk/choose';
import { findJdks } from '../../project/jdk/find';
import type { Jdk } from '../../project/jdk/jdk';
import { JobFinder } from '../../project/jobs/job-finder';
import { DEFAULT_BUILD_TOOL } from '../../project/build-tools/build-tools';
import { findBuildTool, wordingFor } from '../../project/build-tools/find';
import { openProject } from '../../project/build-tools/open-project';
import { type Module, type ProjectModel, requireResolved } from '../../project/project';
import { fits, readSparkHome } from '../../runner/local/spark-home';
import { ExitCode } from '../../runs/exit-code';
import { statusText } from '../../runs/record/status-lines';
import { isAlive, readAddress, VERSION } from '../../service/address';
import { activityPrinter } from '../activities';
import { currentCaller, type ProjectFlags, rootFor } from '../project';
import { logFileIn } from '../../service/log-file';

/** Goes on after a fault, so that one call shows them all. */
export async function doctor(flags: ProjectFlags): Promise<void> {
  const root = await rootFor(flags);
  const caller = currentCaller();
  const storage = storageFor(root);
  const address = readAddress(storage.state);
  print('Sparkloop', [`${VERSION} on Node ${process.versions.node}`]);
  print('Project', [root]);
  print('Storage', [storage.state, storage.cache]);
  print('Service', [address && isAlive(address) ? `running, process ${address.pid}` : 'not running']);
  print('Log', [logFileIn(storage.state)]);

  const jdks = await check('JDKs', () => findJdks(caller), describeJdks);
  const tool = findBuildTool(root) ?? DEFAULT_BUILD_TOOL;
  const installation = await check(
    tool.wording.name,
    () => tool.locate(root, caller),
    ({ file, source }) => [`${file} (from ${source})`],
  );
  const jobs = await check(
    'Jobs',
    () => listJobs(root),
    (names) => [names.join(', ') || 'none found'],
  );
  if (!jdks?.length || !installation || !jobs) {
    process.exitCode = ExitCode.failed;
    return;
  }
  const model = await check(
    'Built',
    () => readModel(root, caller),
    ({ builtBy }) => [`by ${builtBy}`],
  );
  // Modules often fail for one reason, such as a library that they all need.
  const firstWith = new Map<string, string>();
  for (const module of model?.modules ?? []) {
    const problem = module.failure?.message.replaceAll(module.id, '');
    const first = firstWith.get(problem ?? '');
    if (first !== undefined) {
      print('Module', [`${module.id}, with the same problem as ${first}`]);
      continue;
    }
    if (problem !== undefined) firstWith.set(problem, module.id);
    await check(
      'Module',
      () => describeModule(requireResolved(module), jdks, caller),
      (lines) => lines,
    );
  }
  if (model?.modules.every(({ spark, failure }) => !spark && !failure)) {
    print('Spark', [
      'PROBLEM: No module depends on Spark.',
      `Add spark-sql to the dependencies in ${tool.wording.buildFile}.`,
    ]);
    process.exitCode = ExitCode.failed;
  }
}

async function listJobs(root: string): Promise<string[]> {
  const finder = new JobFinder(root);
  finder.requireProject();
  return (await finder.list()).map(({ name }) => name);
}

async function readModel(root: string, caller: Caller): Promise<ProjectModel> {
  const project = openProject(root, storageFor(root));
  const tell = (text: string): void => void process.stderr.write(statusText(text));
  try {
    return await project.model({
      caller,
      signal: new AbortController().signal,
      progress: activityPrinter(tell),
      notice: tell,
      log: () => undefined,
    });
  } finally {
    await project.close();
  }
}

function describeJdks(jdks: Jdk[]): string[] {
  if (jdks.length === 0) return ['PROBLEM: No JDK was found.', 'Install JDK 17, or set JAVA_HOME.'];
  return jdks.map(
    ({ version, home, source, canCompile }) =>
      `${version} at ${home} (from ${source})${canCompile ? '' : ', with no compiler'}`,
  );
}

function describeModule(module: Module, jdks: Jdk[], { env }: Caller): string[] {
  const { id, spark, javaRelease } = module;
  if (!spark) return [`${id}, with no Spark`];
  const { build } = wordingFor(module.directory);
  const installed = readSparkHome(env.SPARK_HOME);
  const why = installed
    ? `SPARK_HOME's Spark ${installed.version} does not fit`
    : 'SPARK_HOME names no Spark';
  return [
    id,
    `Spark ${spark.version} for Scala ${spark.scalaBinaryVersion}, in ${spark.classpath.length} jars from ${build}`,
    `Java release: ${javaRelease ?? `not set in ${build}`}`,
    chooseJdks(jdks, module).reason,
    installed && fits(installed, spark)
      ? `Run jar uses the spark-submit in ${installed.home}.`
      : `Run jar uses ${build}'s jars, as ${why}.`,
  ];
}

async function check<Found>(
  title: string,
  find: () => Found | Promise<Found>,
  describe: (found: Found) => string[],
): Promise<Found | undefined> {
  try {
    const found = await find();
    print(title, describe(found));
    return found;
  } catch (error) {
    print(title, `PROBLEM: ${describeFailure(toFailure(error))}`.split('\n'));
    process.exitCode = ExitCode.failed;
    return undefined;
  }
}

function print(title: string, lines: string[]): void {
  process.stdout.write(
    lines.map((line, index) => `${(index === 0 ? title : '').padEnd(11)}${line}\n`).join(''),
  );
}
