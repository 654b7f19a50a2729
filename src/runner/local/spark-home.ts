import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import which from 'which';
import type { Environment } from '../../common/environment';
import { UserError } from '../../common/errors';
import { namesIn } from '../../common/files';
import { startProcess } from '../../common/process';
import type { SparkRuntime } from '../../project/project';

/** An installed Spark, with its own bin/spark-submit. */
export interface SparkHome extends SparkRuntime {
  home: string;
}

export function readSparkHome(home: string | undefined): SparkHome | undefined {
  if (!home) return undefined;
  const jars = namesIn(join(home, 'jars')).filter((name) => name.endsWith('.jar'));
  const [, scalaBinaryVersion, version] =
    jars.map((name) => /^spark-core_([\d.]+)-(.+)\.jar$/.exec(name)).find(Boolean) ?? [];
  if (!scalaBinaryVersion || !version) return undefined;
  return {
    home,
    version,
    scalaBinaryVersion,
    classpath: jars.sort().map((name) => join(home, 'jars', name)),
  };
}

/** Patch releases of one Spark line are binary compatible. */
export function fits(installed: SparkRuntime, wanted: SparkRuntime): boolean {
  const line = ({ version }: SparkRuntime): string => version.split('.', 2).join('.');
  return line(installed) === line(wanted) && installed.scalaBinaryVersion === wanted.scalaBinaryVersion;
}

const FIND_PYSPARK =
  "import importlib.util as u; print(u.find_spec('pyspark').submodule_search_locations[0])";

/** Maven's jars hold no Python side, so a Python file needs SPARK_HOME or the pyspark package. */
export async function findPySpark(env: Environment, cwd: string): Promise<SparkHome> {
  const installed = readSparkHome(env.SPARK_HOME) ?? readSparkHome(await askPython(env, cwd));
  if (installed) return installed;
  throw new UserError('A Python file needs PySpark, and none was found.', {
    remedy: 'Run "pip install pyspark", or set SPARK_HOME. PYSPARK_PYTHON chooses the Python to use.',
  });
}

/**
 * Spark runs "python3" unless it is told otherwise, and Windows has "python" or "py". Those in WindowsApps only open
 * the Store unless Python came from there, so they come last.
 */
export function pythonVariables(env: Environment): Environment {
  if (process.platform !== 'win32' || env.PYSPARK_PYTHON) return {};
  const found = ['python', 'py'].flatMap(
    (name) => which.sync(name, { path: env.PATH ?? '', nothrow: true, all: true }) ?? [],
  );
  const python = found.find((file) => !file.includes('WindowsApps')) ?? found[0];
  return python === undefined ? {} : { PYSPARK_PYTHON: python };
}

async function askPython(env: Environment, cwd: string): Promise<string | undefined> {
  const name = env.PYSPARK_DRIVER_PYTHON ?? env.PYSPARK_PYTHON ?? 'python3';
  const file = await which(name, { path: env.PATH ?? '', nothrow: true });
  if (file === null) return undefined;
  const python = startProcess({ file, args: ['-c', FIND_PYSPARK], cwd, env });
  python.stderr.resume();
  const [folder, { code }] = await Promise.all([text(python.stdout), python.exited]);
  return code === 0 ? folder.trim() : undefined;
}
