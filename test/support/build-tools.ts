import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { condaPackage } from '../../scripts/installs';
import { QUICK_TOOL } from './quick-jvm';
import { testCache, writeFiles } from './scratch';

function withOnPath(folder) {
  return { PATH: `${join(folder, 'bin')}${delimiter}${process.env.PATH}` };
}

/** The variables that put the real sbt launcher on PATH. A project's build.properties chooses its version. */
export function sbtEnv() {
  const home = condaPackage('sbt', '1.12.6', { alone: true });
  // VS Code takes PATH from a login shell.
  return { ...withOnPath(home), SBT_HOME: home, SBT_OPTS: QUICK_TOOL.join(' ') };
}

/** The same for a real Gradle. Its daemon is ended by `whenDone`, so only one test file may use each version. */
export function gradleEnv(version, whenDone) {
  const env = {
    ...withOnPath(condaPackage('gradle', version, { alone: true })),
    GRADLE_USER_HOME: join(testCache, 'gradle-home'),
    GRADLE_OPTS: `${QUICK_TOOL.join(' ')} "-Dorg.gradle.jvmargs=${QUICK_TOOL.join(' ')}"`,
  };
  // Gradle compiles Scala in a JVM of its own.
  const options = JSON.stringify(QUICK_TOOL);
  writeFiles(env.GRADLE_USER_HOME, {
    'init.d/quick.gradle': `allprojects { tasks.withType(ScalaCompile).configureEach { scalaCompileOptions.forkOptions.jvmArgs = ${options} } }`,
  });
  whenDone(() => execa('gradle', ['--stop'], { env }));
  return env;
}
