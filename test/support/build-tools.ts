import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { condaPackage } from '../../scripts/installs';
import { QUICK_TOOL } from './quick-jvm';
import { scratchFolder, testCache, writeFiles } from './scratch';

function withOnPath(folder) {
  return { PATH: `${join(folder, 'bin')}${delimiter}${process.env.PATH}` };
}

/** The variables that put the real sbt launcher on PATH. A project's build.properties chooses its version. */
export function sbtEnv() {
  const home = condaPackage('sbt', '1.12.6', { alone: true });
  // VS Code takes PATH from a login shell.
  return { ...withOnPath(home), SBT_HOME: home, SBT_OPTS: QUICK_TOOL.join(' ') };
}

/** The same for a real Gradle. It has daemons of its own, so `whenDone` ends none that another test is using. */
export function gradleEnv(version, whenDone) {
  let removeDaemons;
  const daemons = scratchFolder((remove) => (removeDaemons = remove));
  const quick = QUICK_TOOL.join(' ');
  const env = {
    ...withOnPath(condaPackage('gradle', version, { alone: true })),
    GRADLE_USER_HOME: join(testCache, 'gradle-home'),
    GRADLE_OPTS: `${quick} "-Dorg.gradle.jvmargs=${quick}" "-Dorg.gradle.daemon.registry.base=${daemons}"`,
  };
  // Gradle compiles Scala in a JVM of its own.
  const options = JSON.stringify(QUICK_TOOL);
  writeFiles(env.GRADLE_USER_HOME, {
    'init.d/quick.gradle': `allprojects { tasks.withType(ScalaCompile).configureEach { scalaCompileOptions.forkOptions.jvmArgs = ${options} } }`,
  });
  whenDone(() => execa('gradle', ['--stop'], { env }).finally(removeDaemons));
  return env;
}
