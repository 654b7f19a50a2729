import { basename } from 'node:path';
import { UserError } from '../../common/errors';
import { fileUri, isUri } from '../../common/uri';
import type { Staging } from '../../project/config/targets';
import type { Execution } from '../target';
import type { JobBuilder } from '../build/job-builder';
import { HOW_TO_STAGE, type StagingArea } from './staging-area';
import { kindOf, primaryFileOf } from '../../project/jobs/kinds/kinds';

/** A job's files as URIs that the server can read. */
export interface StagedJob {
  /** The jar, or the Python file. */
  primary: string;
  jars: string[];
  files: string[];
  pyFiles: string[];
  archives: string[];
  release: () => void;
}

interface Destination {
  address: string;
  staging: Staging | undefined;
  stagingArea: StagingArea | undefined;
}

/** Builds the job, and copies its files to where a spark-submit on another machine can read them. */
export async function stageJob(
  execution: Execution,
  builder: JobBuilder,
  { address, staging, stagingArea }: Destination,
): Promise<StagedJob> {
  const { program, options } = execution.job;
  const { isBuilt } = kindOf(program);
  const serverJar = staging && 'serverJar' in staging && isBuilt ? staging.serverJar : undefined;
  if (serverJar !== undefined)
    execution.notice(`Nothing is built or sent: the server runs its own ${serverJar}.`);
  const build = isBuilt && serverJar === undefined ? (await builder.prepare(execution)).build : undefined;
  await stagingArea?.sweep(execution);
  // Nothing tells when such a server has restarted, so what a command copied is trusted for a day.
  const stagedFiles = stagingArea?.open(new Date().toDateString(), execution);

  const put = async (path: string, keepsName = false): Promise<string> => {
    if (isUri(path)) return path;
    const [, file = path, alias] = /^(.*)#([^/\\]*)$/.exec(path) ?? [];
    if (!stagedFiles)
      throw new UserError(`${basename(file)} has no way to reach ${address}.`, { remedy: HOW_TO_STAGE });
    const staged = await (keepsName ? stagedFiles.putNamed(file) : stagedFiles.put(file));
    return serverUri(staged) + (alias === undefined ? '' : `#${alias}`);
  };
  const putEach = async (paths: string[] = [], keepsName = true): Promise<string[]> => {
    const uris: string[] = [];
    for (const path of paths) uris.push(await put(path, keepsName));
    return uris;
  };
  try {
    const own = primaryFileOf(program) ?? build?.jar;
    return {
      primary: own === undefined ? serverUri(serverJar ?? '') : await put(own),
      jars: await putEach([...(build?.libraries ?? []), ...(options.jars ?? [])], false),
      files: await putEach(options.files),
      pyFiles: await putEach(options.pyFiles),
      archives: await putEach(options.archives),
      release: () => stagedFiles?.release(),
    };
  } catch (error) {
    stagedFiles?.release();
    throw error;
  } finally {
    build?.release();
  }
}

/** A path with no scheme would be looked for in the cluster's default file system. */
export function serverUri(path: string): string {
  return isUri(path) ? path : fileUri(path);
}
