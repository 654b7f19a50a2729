import { mergeEnvironments } from '../../common/environment';
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { UserError } from '../../common/errors';
import { isInside } from '../../common/is-inside';
import type { DriverJars, Extent } from '../../project/artifacts/spark-runtimes';
import { chooseJdks, chooseRunJdk } from '../../project/jdk/choose';
import { findJdks } from '../../project/jdk/find';
import type { Jdk } from '../../project/jdk/jdk';
import type { Job } from '../../project/jobs/job';
import { type Module, type Operation, type SparkRuntime, withSignal } from '../../project/project';
import { isClusterMode, isLocalMaster } from '../../project/jobs/submit-flags';
import type { JobBuilder } from '../build/job-builder';
import { reachableConfig } from './application-config';
import type { DriverSpec } from './driver';
import { moduleFlags } from './module-flags';
import { findPySpark, fits, pythonVariables, readSparkHome } from './spark-home';
import { ANY_TOOL, wordingFor } from '../../project/build-tools/find';
import { kindOf } from '../../project/jobs/kinds/kinds';

export interface LocalSetup {
  driver: DriverSpec;
  module: Module | undefined;
  compileJdk: Jdk;
}

/** Chooses the Spark, the JDKs and the surroundings for a job, or for a session with no job yet. */
export async function planLocalRun(
  builder: JobBuilder,
  job: Job | undefined,
  operation: Operation,
  extent: Extent = 'needed',
): Promise<LocalSetup> {
  const options = job?.options ?? {};
  const cwd = options.cwd ?? builder.root;
  if (!existsSync(cwd)) {
    throw new UserError(`The working directory ${cwd} does not exist.`, {
      remedy: 'Create it, or correct the job\'s "cwd".',
    });
  }
  const jdks = await findJdks(operation.caller);
  const kind = job && kindOf(job.program);
  const isPython = kind?.spark === 'pyspark';
  const given = mergeEnvironments(operation.caller.env, options.env);
  const callerEnv = isPython ? { ...pythonVariables(given), ...given } : given;
  const module = isPython ? undefined : await builder.moduleFor(job, checkingJdkEarly(operation, job, jdks));
  const isBuilt = kind?.isBuilt === true && options.jar === undefined;
  const installed = readSparkHome(callerEnv.SPARK_HOME);
  const own = isPython
    ? await findPySpark(callerEnv, cwd)
    : (module?.spark ?? (isBuilt ? undefined : installed));
  if (!own) throw noSpark(builder.root, module);
  const master = options.conf?.['spark.master'];
  // A cluster's executors run its own Spark, which the one that is installed for it is likelier to match.
  const fitting = installed && fits(installed, own) ? installed : undefined;
  const chosen = (isLocalMaster(master) ? undefined : fitting) ?? own;
  requireManager(master, chosen);
  const needs = { javaRelease: module?.javaRelease, spark: chosen };
  const run = isBuilt || !job ? chooseJdks(jdks, needs) : { run: chooseRunJdk(jdks, needs) };

  // A driver in a cluster, or one that an installed spark-submit starts, has a distribution of its own.
  const usesInstalled = options.mode === 'jar' && fitting !== undefined;
  const hasOwnJars = isClusterMode(options.conf) || usesInstalled;
  const { spark, provided }: DriverJars =
    module?.spark === chosen
      ? await builder.runtimes.jarsFor(
          { ...module, spark: chosen },
          job,
          hasOwnJars ? 'declared' : extent,
          operation,
        )
      : { spark: chosen, provided: [] };
  if (extent !== 'declared' && !usesInstalled) requireCore(spark, builder.root);
  if (kind?.needsSparkSql && !hasOwnJars) requireSql(spark, builder.root);
  const conf = {
    'spark.master': 'local[*]',
    // Spark ignores pools under its default scheduler.
    ...(options.pool !== undefined && { 'spark.scheduler.mode': 'FAIR' }),
    ...options.conf,
  };
  const loopback = /^(?:local|spark:\/\/(?:localhost|127(?:\.\d+){3}):)/.test(conf['spark.master']) && {
    SPARK_LOCAL_IP: '127.0.0.1',
  };
  return {
    module,
    compileJdk: 'compile' in run ? run.compile : run.run,
    driver: {
      jdk: run.run,
      spark,
      provided,
      moduleFlags: await moduleFlags(spark, run.run, callerEnv, builder.storage),
      conf,
      cwd,
      env: { ...loopback, ...callerEnv, ...(await reachableConfig(options, callerEnv, builder.storage)) },
    },
  };
}

/** Ends the build tool's work as soon as it names a Spark that no JDK here can run, and not after its downloads. */
function checkingJdkEarly(operation: Operation, job: Job | undefined, jdks: Jdk[]): Operation {
  const file = job?.options.jar === undefined ? job?.source?.file : undefined;
  if (file === undefined) return operation;
  const noJdk = new AbortController();
  return {
    ...withSignal(operation, AbortSignal.any([operation.signal, noJdk.signal])),
    sparkDeclared(directory, spark) {
      try {
        if (isInside(join(directory, 'src'), file)) chooseRunJdk(jdks, { javaRelease: undefined, spark });
      } catch (error) {
        noJdk.abort(error);
      }
    },
  };
}

function noSpark(root: string, module: Module | undefined): UserError {
  return module
    ? new UserError(`${module.id} does not depend on Spark.`, {
        remedy: `Add a dependency such as org.apache.spark:spark-sql_2.13:4.0.1, with ${wordingFor(root).providedScope}, to its ${wordingFor(root).buildFile}.`,
      })
    : new UserError(`There is no ${ANY_TOOL.buildFile} in ${root} to say which Spark to use.`, {
        remedy: `Go to a ${ANY_TOOL.name} project that depends on Spark, or set SPARK_HOME.`,
      });
}

function hasModule({ classpath }: SparkRuntime, name: string): boolean {
  return classpath.some((jar) => basename(jar).startsWith(`spark-${name}_`));
}

function requireManager(master: string | undefined, spark: SparkRuntime): void {
  const manager = master === 'yarn' ? 'yarn' : master?.startsWith('k8s://') ? 'kubernetes' : undefined;
  if (manager && !hasModule(spark, manager)) {
    throw new UserError(
      `The master ${master ?? ''} needs spark-${manager}, which the project's Spark lacks.`,
      {
        remedy: `Set SPARK_HOME, or the target's "sparkHome", to an installed Spark ${spark.version}.`,
      },
    );
  }
}

/** Spark Connect's client brings only spark-sql-api. Its jobs run if the rest of the distribution can be fetched. */
function requireCore(spark: SparkRuntime, root: string): void {
  if (hasModule(spark, 'core')) return;
  const { providedScope, buildFile } = wordingFor(root);
  throw new UserError(
    `A job needs spark-core to start, and the project has only a part of Spark ${spark.version} without it, such as Spark Connect's client.`,
    {
      remedy: `Add org.apache.spark:spark-sql_${spark.scalaBinaryVersion}:${spark.version}, with ${providedScope}, to its ${buildFile}.`,
    },
  );
}

function requireSql(spark: SparkRuntime, root: string): void {
  if (hasModule(spark, 'sql')) return;
  throw new UserError('SQL needs Spark SQL, and the project depends only on Spark Core.', {
    remedy: `Add spark-sql to the dependencies in ${wordingFor(root).buildFile}.`,
  });
}
