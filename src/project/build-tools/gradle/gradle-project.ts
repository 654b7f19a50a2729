import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Environment } from '../../../common/environment';
import { type Storage, shippedFile } from '../../../common/paths';
import { rowForVersion } from '../../../common/since-version';
import { openExportedProject } from '../../build/exported/exported-project';
import type { Exchange } from '../../build/exported/exporting-tool';
import type { FileSet } from '../../build/file-set';
import { type JavaRangeSince, jdkForTool } from '../../build/tool/tool-jdk';
import { runTool, type ToolRun } from '../../build/tool/tool-process';
import { findJdks } from '../../jdk/find';
import type { Jdk } from '../../jdk/jdk';
import type { Operation, Project } from '../../project';
import { explainRun } from './failures';
import { findGradle, versionOf } from './locate';

const INIT_SCRIPT = 'gradle/sparkloop.gradle';
const DAEMON_IDLE_MS = 10 * 60_000;
const TASKS = {
  model: 'sparkloopModel',
  generate: 'sparkloopGenerate',
  package: 'sparkloopPackage',
  compileTests: 'sparkloopCompileTests',
};

/** The releases of Java on which each version of Gradle runs, from its compatibility table. */
const JAVA_RANGES: JavaRangeSince[] = [
  { since: [9, 1], oldest: 17, newest: Infinity },
  { since: [9, 0], oldest: 17, newest: 24 },
  { since: [8, 14], oldest: 8, newest: 24 },
  { since: [8, 10], oldest: 8, newest: 23 },
  { since: [8, 8], oldest: 8, newest: 22 },
  { since: [8, 5], oldest: 8, newest: 21 },
  { since: [8, 3], oldest: 8, newest: 20 },
  { since: [7, 6], oldest: 8, newest: 19 },
  { since: [7, 5], oldest: 8, newest: 18 },
  { since: [7, 3], oldest: 8, newest: 17 },
  { since: [7, 0], oldest: 8, newest: 16 },
  { since: [0, 0], oldest: 8, newest: 11 },
];

export function openGradleProject(root: string, storage: Storage): Project {
  async function jdkFor(chosen: Jdk, operation: Operation): Promise<Jdk> {
    const version = versionOf(findGradle(root, operation.caller).file);
    const range = version === undefined ? undefined : rowForVersion(version, JAVA_RANGES);
    return range ? jdkForTool({ tool: `Gradle ${version ?? ''}`, ...range }, chosen, operation) : chosen;
  }

  async function run({ folder, action, modules, jdk, operation }: Exchange): Promise<ToolRun> {
    const { caller } = operation;
    const task = TASKS[action];
    const toolchains = (await findJdks(caller)).map(({ home }) => home).filter((home) => !home.includes(','));
    const args = [
      ...['--init-script', shippedFile(INIT_SCRIPT), '--console=plain'],
      `-Dsparkloop.exchange=${folder}`,
      // Our tasks read the model while they run, which these features forbid.
      ...[
        'configuration-cache',
        'unsafe.configuration-cache',
        'unsafe.isolated-projects',
        'configureondemand',
      ].map((feature) => `-Dorg.gradle.${feature}=false`),
      `-Dorg.gradle.daemon.idletimeout=${DAEMON_IDLE_MS}`,
      `-Porg.gradle.java.installations.paths=${toolchains.join()}`,
      ...(action === 'model' ? [task] : modules.map(({ path }) => `${path.replace(/:$/, '')}:${task}`)),
    ];
    const env = { ...caller.env, JAVA_HOME: (await jdkFor(jdk, operation)).home };
    return runTool({ file: findGradle(root, caller).file, args, cwd: root, env }, operation);
  }

  return openExportedProject(
    {
      name: 'Gradle',
      compilerLibraries: [],
      optionVariables: ['GRADLE_OPTS', 'GRADLE_USER_HOME', 'JAVA_OPTS', 'JAVA_TOOL_OPTIONS'],
      resolutionRemedy:
        'Check its name and version in the build, and the network, repositories and credentials.',
      locate: (caller) => findGradle(root, caller).file,
      definitionOf: (folders, { env }) => definitionOf(root, folders, env),
      requestFor: async (jdk, operation) => ({
        'java.release': (await jdkFor(jdk, operation)).major > jdk.major ? String(jdk.major) : '',
      }),
      run,
      explain: (failed) => explainRun(failed, root),
      missingIn: (message) =>
        /Could not (?:find|resolve) ([^\s:]+:[^\s:]+:\S*?)\.?(?:\s|$)/.exec(message)?.[1],
    },
    root,
    storage,
    join(storage.cache, 'gradle'),
  );
}

function definitionOf(root: string, moduleFolders: string[], env: Environment): FileSet[] {
  const excludes = ['**/build/**', '**/.*/**'];
  const scripts = ['*.gradle', '*.gradle.kts', 'gradle.properties', 'gradle.lockfile'];
  const userHome = env.GRADLE_USER_HOME ?? join(env.HOME ?? homedir(), '.gradle');
  // A project with no Java plugin may still configure those below it.
  const folders = new Set([root]);
  for (let folder of moduleFolders)
    for (; folder.startsWith(root) && !folders.has(folder); folder = join(folder, '..')) folders.add(folder);
  return [
    ...[...new Set([...folders, ...moduleFolders])].map((directory) => ({
      directory,
      includes: scripts,
      excludes: [],
    })),
    { directory: root, includes: ['gradle/**', 'buildSrc/**', 'build-logic/**'], excludes },
    {
      directory: userHome,
      includes: ['gradle.properties', 'init.gradle', 'init.gradle.kts', 'init.d/*'],
      excludes: [],
    },
    { directory: shippedFile('gradle'), includes: [], excludes: [] },
  ];
}
