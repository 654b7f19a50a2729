import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { isUri } from '../../common/uri';
import type { JobOptions } from '../../project/jobs/job';
import { peekSettingsFile } from '../../project/jobs/option-files';
import type { Build } from '../../project/project';
import type { Execution } from '../target';
import type { DriverSpec } from './driver';
import { kindOf } from '../../project/jobs/kinds/kinds';
import { NO_JAR } from '../../project/jobs/kinds/program-kind';

/** One call of SparkSubmit. Both modes make the same one. */
export interface Submission {
  arguments: string[];
  /** Set on the thread that makes the context. */
  localProperties: Record<string, string>;
  keepState: boolean;
  /** The jars of the project's own classes, whose Datasets are noted. */
  ownCode?: string[];
}

export function submissionFor(
  { job, directory }: Execution,
  driver: DriverSpec,
  build: Pick<Build, 'jar' | 'libraries'> | undefined,
): Submission {
  const { program, options } = job;
  const kind = kindOf(program);
  const primary = build && toUri(build.jar);
  const target = kind.submitArguments(program, { primary, options, runFolder: directory });
  return {
    arguments: [...submitOptions(driver, options, build?.libraries ?? []), ...target],
    localProperties: {
      ...(options.pool !== undefined && { 'spark.scheduler.pool': options.pool }),
      ...(options.description !== undefined && { 'spark.job.description': options.description }),
    },
    keepState: options.keepState ?? kind.keepsState ?? false,
  };
}

/** A job that only makes a SparkSession, with the jars and settings of another. */
export function openSessionSubmission(
  driver: DriverSpec,
  options: JobOptions,
  libraries: string[],
): Submission {
  const main = ['--class', 'dev.sparkloop.runner.jobs.OpenSession', NO_JAR];
  return {
    arguments: [...submitOptions(driver, options, libraries), ...main],
    localProperties: {},
    keepState: false,
  };
}

export function warmUpSubmission(driver: DriverSpec): Submission {
  return {
    arguments: ['--name', 'Sparkloop', ...builtInArguments(driver, 'dev.sparkloop.runner.jobs.WarmUp')],
    localProperties: {},
    keepState: false,
  };
}

/** SparkSubmit's arguments for a main class of the runner's own. */
export function builtInArguments(driver: DriverSpec, mainClass: string): string[] {
  return [...submitOptions(driver, {}, []), '--class', mainClass, NO_JAR];
}

function submitOptions({ conf }: DriverSpec, options: JobOptions, libraries: string[]): string[] {
  // A flag would hide the setting of the same meaning, so the two are joined.
  const listed = (flag: string, key: string, entries: string[]): string[] => {
    const all = [...entries, conf[key] ?? ''].filter(Boolean);
    return entries.length > 0 ? [flag, all.join(',')] : [];
  };
  const propertiesFile = isPlainUtf8(options.propertiesFile) ? options.propertiesFile : undefined;
  // What such a file holds stays off the command line, where others could read it.
  const inFile = propertiesFile === undefined ? {} : peekSettingsFile(propertiesFile);
  return [
    ...(propertiesFile === undefined ? [] : ['--properties-file', propertiesFile]),
    ...Object.entries(conf).flatMap(([key, value]) =>
      inFile[key] === value ? [] : ['--conf', `${key}=${value}`],
    ),
    ...listed('--jars', 'spark.jars', [...libraries, ...(options.jars ?? [])].map(toUri)),
    ...listed('--files', 'spark.files', (options.files ?? []).map(toUri)),
    ...listed('--py-files', 'spark.submit.pyFiles', (options.pyFiles ?? []).map(toUri)),
    ...listed('--archives', 'spark.archives', (options.archives ?? []).map(toUri)),
    ...listed('--packages', 'spark.jars.packages', options.packages ?? []),
  ];
}

/** Spark would misread a file in any other form, whose settings then go as flags. */
function isPlainUtf8(file: string | undefined): boolean {
  const bytes = file === undefined ? undefined : readFileSync(file);
  return bytes !== undefined && isUtf8(bytes) && bytes[0] !== 0xef && !bytes.includes(0);
}

/** Spark splits lists at commas and reads each entry as a URI. After a "#" comes another name for the file. Java takes a share's host for a part of the path. */
function toUri(path: string): string {
  return isUri(path)
    ? path
    : pathToFileURL(path)
        .href.replace(/^file:\/\/(?!\/)/, 'file:////')
        .replaceAll(',', '%2C')
        .replace(/%23(?=[^/]*$)/, '#');
}
