import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import * as v from 'valibot';
import { isUri } from '../common/uri';
import { JobOptions, Mode } from '../project/jobs/job';
import { SETTING_FLAGS } from '../project/jobs/submit-flags';
import type { RunRequest } from '../runs/run';
import type { ProjectFlags } from './project';

export interface RunFlags extends ProjectFlags, Omit<JobOptions, 'args' | 'env' | 'cwd' | 'dependsOn'> {
  detach?: boolean;
  debug?: boolean;
  installMissing?: boolean;
  limit?: number;
  json?: boolean;
  parallel?: number;
  /** False for --no-dependencies. */
  dependencies?: boolean;
}

export function addRunFlags(command: Command): Command {
  command
    .addOption(
      new Option('--mode <mode>', 'in the warm session, or in a process of its own').choices(Mode.options),
    )
    .option('--target <name|url>', 'where to run: local, a target of sparkloop.json, or the URL of a Libra')
    .option('--jar <file>', 'a prebuilt jar, in place of the build', (file) => resolve(file))
    .option('--files <files>', 'files for SparkFiles, with commas between', addPaths)
    .option('--jars <jars>', 'more jars, with commas between', addPaths)
    .option('--jars-list <file>', 'a jars.list that names more jars', (file) => resolve(file))
    .option('--packages <coordinates>', 'more Maven artifacts, with commas between', addEntries)
    .option('--py-files <files>', 'Python modules and archives, with commas between', addPaths)
    .option('--archives <files>', 'archives to unpack, with commas between', addPaths)
    .option('--pool <pool>', 'the scheduler pool')
    .option('--description <text>', "the description of the run's Spark jobs")
    .option('--timeout <seconds>', 'stop the job after this long', parseSeconds)
    .option('--keep-state', 'keep views and cached data for the next run')
    .option('--no-spare', 'in jar mode, never use a JVM that has loaded Spark in advance')
    .option('--context <name>', 'on a JobServer, the context to run in');
  return addSessionFlags(command);
}

/** For what is settled when a session starts. */
export function addSessionFlags(command: Command): Command {
  command
    .option('--conf <key=value>', 'a Spark setting (may be repeated)', addSetting)
    .option('--properties-file <file>', 'a file of Spark settings', (file) => resolve(file));
  for (const [flag, key] of Object.entries(SETTING_FLAGS))
    command.option(`--${flag} <value>`, `short for --conf ${key}=VALUE`);
  return command
    .option('--context-factory <class>', 'on a JobServer, the class that makes a new context')
    .option(
      '--batch-interval <ms>',
      'on a JobServer, the batch interval of a new streaming context',
      wholeNumber(1),
    );
}

export function optionsFrom(flags: RunFlags, args: string[] | undefined): JobOptions {
  const conf = { ...flags.conf };
  for (const [flag, key] of Object.entries(SETTING_FLAGS)) {
    const value: unknown = Reflect.get(flags, new Option(`--${flag}`).attributeName());
    if (typeof value === 'string') conf[key] = flag === 'keytab' ? resolve(value) : value;
  }
  return {
    // This drops the flags that are no options of a job.
    ...v.parse(JobOptions, flags),
    args,
    conf: Object.keys(conf).length > 0 ? conf : undefined,
    // Commander makes a flag that can only be turned off true by default, which would override the job.
    spare: flags.spare === false ? false : undefined,
    dependsOn: flags.dependencies === false ? [] : undefined,
  };
}

export function wholeNumber(least: number, most = Infinity): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(
      `Give a whole number from ${least}${most < Infinity ? ` to ${most}` : ' on'}.`,
    );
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

export function parseSeconds(text: string): number {
  const seconds = Number(text);
  if (!(seconds > 0 && Number.isFinite(seconds)))
    throw new InvalidArgumentError('Give a number of seconds above 0.');
  return seconds;
}
