import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { peekSettingsFile } from '../../project/jobs/option-files';
import { startJvm } from '../../common/jvm/jvm';
import type { Storage } from '../../common/paths';
import type { Command } from '../../common/process';
import type { Execution, Outcome } from '../target';
import { type DriverSpec, javaCommand, runnerOptions } from './driver';
import { RunnerEvent } from './events';
import { quoteOption } from '../../common/java-options';
import { fits, readSparkHome, type SparkHome } from './spark-home';
import type { Submission } from './submission';
import { Supervision } from './supervision';

export interface ProcessOptions {
  /** Its own script is used, except on Windows. With none, `java` is started on the driver's jars, with `javaOptions`. */
  installed: SparkHome | undefined;
  javaOptions?: string[];
  /** For the driver's JVM, whichever way it is started. */
  agentOptions?: string[];
  storage: Storage;
}

/** Runs a job in a spark-submit process of its own. */
export async function runInOwnProcess(
  execution: Execution,
  driver: DriverSpec,
  submission: Submission,
  starter: ProcessOptions,
): Promise<Outcome> {
  const sparkLog = join(execution.directory, 'spark.log');
  const plan = (marker: string): Command =>
    submitCommand(
      driver,
      [...(starter.agentOptions ?? []), ...runnerOptions(driver, sparkLog, marker)],
      submission.arguments,
      starter,
    );

  execution.report({ state: 'SUBMITTED', sparkLog });
  const jvm = startJvm(plan, RunnerEvent, {
    output: (stream, bytes) => execution.output(stream, bytes),
    event(event) {
      if (event.type === 'started') execution.report({ state: 'CONNECTED' });
      else supervision.handle(event);
    },
  });
  jvm.send({ type: 'configure', localProperties: submission.localProperties, ownCode: submission.ownCode });
  const supervision = new Supervision(execution, jvm, () => void jvm.close());
  return supervision.conclude(await jvm.exited);
}

export function submitCommand(
  driver: DriverSpec,
  options: string[],
  args: string[],
  { installed, javaOptions = [], storage }: ProcessOptions,
): Command {
  if (installed && process.platform !== 'win32') return scriptCommand(installed, driver, options, args);
  return javaCommand(
    installed ? asInstalled(installed, driver) : driver,
    [...options, ...javaOptions],
    ['org.apache.spark.deploy.SparkSubmit', ...args],
    storage,
  );
}

export function installedSpark({ spark, env }: DriverSpec, execution: Execution): SparkHome | undefined {
  const installed = readSparkHome(spark.home ?? env.SPARK_HOME);
  if (!installed) return undefined;
  if (fits(installed, spark)) {
    if (process.platform === 'win32' && existsSync(join(confFolderOf(installed, env), 'spark-env.cmd')))
      execution.notice('spark-env.cmd is not run. Give its variables in the job\'s "env".');
    return installed;
  }
  execution.notice(
    `SPARK_HOME has Spark ${installed.version} for Scala ${installed.scalaBinaryVersion}, so the project's own Spark ${spark.version} is used.`,
  );
  return undefined;
}

/**
 * What spark-submit.cmd would start. That script has cmd.exe read its arguments three times, and no quoting keeps
 * "&", "%" or a letter outside ASCII whole through them all.
 */
function asInstalled(installed: SparkHome, driver: DriverSpec): DriverSpec {
  const confFolder = confFolderOf(installed, driver.env);
  const { home, scalaBinaryVersion } = installed;
  return {
    ...driver,
    spark: installed,
    provided: [],
    conf: { ...peekSettingsFile(join(confFolder, 'spark-defaults.conf')), ...driver.conf },
    env: {
      ...driver.env,
      SPARK_HOME: home,
      SPARK_CONF_DIR: confFolder,
      SPARK_SCALA_VERSION: scalaBinaryVersion,
      PYTHONHASHSEED: '0',
    },
  };
}

function confFolderOf({ home }: SparkHome, env: DriverSpec['env']): string {
  return env.SPARK_CONF_DIR ?? join(home, 'conf');
}

function scriptCommand(
  { home }: SparkHome,
  { jdk, cwd, env }: DriverSpec,
  options: string[],
  args: string[],
): Command {
  return {
    file: join(home, 'bin', 'spark-submit'),
    args,
    cwd,
    env: {
      ...env,
      SPARK_HOME: home,
      JAVA_HOME: jdk.home,
      // Unlike --driver-java-options, this leaves the job's own spark.driver.extraJavaOptions in force.
      SPARK_SUBMIT_OPTS: [...options.map(quoteOption), env.SPARK_SUBMIT_OPTS ?? ''].join(' '),
    },
  };
}
