import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { isUri } from '../common/uri';
import { type JobOptions, Mode } from '../project/job';
import type { RunRequest } from '../runs/run';
import type { ProjectFlags } from './project';

export interface RunFlags extends ProjectFlags, Omit<JobOptions, 'args' | 'env' | 'cwd'> {
  master?: string;
  detach?: boolean;
  json?: boolean;
}

export function addRunFlags(command: Command): Command {
  return command
    .addOption(
      new Option('--mode <mode>', 'in the warm session, or in a process of its own').choices(Mode.options),
    )
    .option('--target <name|url>', 'where to run: local, a target of sparkloop.json, or the URL of a Libra')
    .option('--jar <file>', 'a prebuilt jar, in place of the build', (file) => resolve(file))
    .option('--master <url>', 'short for --conf spark.master=URL')
    .option('--conf <key=value>', 'a Spark setting (may be repeated)', addSetting)
    .option('--files <files>', 'files for SparkFiles, with commas between', addPaths)
    .option('--jars <jars>', 'more jars, with commas between', addPaths)
    .option('--packages <coordinates>', 'more Maven artifacts, with commas between', addEntries)
    .option('--pool <pool>', 'the scheduler pool')
    .option('--description <text>', "the description of the run's Spark jobs")
    .option('--timeout <seconds>', 'stop the job after this long', parseSeconds)
    .option('--keep-state', 'keep views and cached data for the next run')
    .option('--no-spare', 'in jar mode, never use a JVM that has loaded Spark in advance');
}

export function optionsFrom(flags: RunFlags, args: string[] | undefined): JobOptions {
  const { mode, target, jar, master, files, jars, packages, pool, description, timeout, keepState } = flags;
  const conf = master === undefined ? flags.conf : { ...flags.conf, 'spark.master': master };
  // Commander makes a flag that can only be turned off true by default, which would override the job.
  const spare = flags.spare === false ? false : undefined;
  return {
    mode,
    target,
    jar,
    conf,
    files,
    jars,
    packages,
    pool,
    description,
    timeout,
    keepState,
    spare,
    args,
  };
}

export function requestFrom(
  job: string | undefined,
  flags: RunFlags,
  args: string[] | undefined,
): RunRequest {
  const isFile =
    job !== undefined && /[/\\]|\.\w+$/.test(job) && statSync(job, { throwIfNoEntry: false })?.isFile();
  if (isFile && /\.jar$/i.test(job)) return { options: { ...optionsFrom(flags, args), jar: resolve(job) } };
  return { job: isFile ? resolve(job) : job, options: optionsFrom(flags, args) };
}

export function addSetting(setting: string, earlier: Record<string, string> = {}): Record<string, string> {
  const split = setting.indexOf('=');
  if (split < 1) throw new InvalidArgumentError('Write it as in spark.sql.shuffle.partitions=8.');
  return { ...earlier, [setting.slice(0, split).trim()]: setting.slice(split + 1) };
}

function addEntries(entries: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...entries
      .split(',')
      .map((entry) => entry.trim())
      .filter(Boolean),
  ];
}

function addPaths(paths: string, earlier: string[] = []): string[] {
  return [...earlier, ...addEntries(paths).map((path) => (isUri(path) ? path : resolve(path)))];
}

function parseSeconds(text: string): number {
  const seconds = Number(text);
  if (!(seconds > 0 && Number.isFinite(seconds)))
    throw new InvalidArgumentError('Give a number of seconds above 0.');
  return seconds;
}
