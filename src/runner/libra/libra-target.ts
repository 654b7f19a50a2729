import { UserError } from '../../common/errors';
import { isUri } from '../../common/uri';
import type { LibraConfig } from '../../project/config/targets';
import { endpointOf } from '../http/client';
import {
  HOW_TO_STAGE,
  putAll,
  type StagedFiles,
  type StagingArea,
  stagingAreaFor,
} from '../staging/staging-area';
import type { Access, Capabilities, Execution, Outcome, Session, Target } from '../target';
import type { JobBuilder } from '../build/job-builder';
import { givenOptions, ignoredWarning } from '../remote/ignored-options';
import { checkHealth, listSessions, SESSION_ID } from './api';
import type { CatalogReader } from '../data/catalog';
import { libraCatalog } from './catalog';
import { decideIfShared, processConf, runServerJar, runWithLauncher, runWithoutLauncher } from './jar-job';
import { runPlain } from './plain';
import { inlinePython } from './python';
import { ServeClient } from './serve/serve-client';
import { runSql } from './sql';
import { LostError, NotSeenError, type Submission, warn } from './submission';
import { sparkMisfit } from './warnings';
import { libraProgramOf } from '../../project/jobs/kinds/kinds';

export function createLibraTarget(name: string, config: LibraConfig, builder: JobBuilder): Target {
  return new LibraTarget(name, config, builder);
}

class LibraTarget implements Target {
  readonly capabilities: Capabilities;
  private readonly stagingArea: StagingArea | undefined;
  private readonly serve: ServeClient;
  private activeRuns = 0;

  constructor(
    readonly name: string,
    private readonly config: LibraConfig,
    private readonly builder: JobBuilder,
  ) {
    const { staging, url } = config;
    this.stagingArea = stagingAreaFor({ staging, address: url }, builder);
    this.serve = new ServeClient(builder, staging && 'serverJar' in staging ? staging.serverJar : undefined);
    this.capabilities = {
      stop: this.stagingArea?.hasReportFile === true && config.launcher !== false,
      disconnect: true,
    };
  }

  async run(execution: Execution): Promise<Outcome> {
    const { job, signal } = execution;
    const endpoint = endpointOf(this.config, execution);
    this.activeRuns++;
    try {
      const server = await checkHealth(endpoint, signal);
      const submission = { execution, endpoint, server, conf: job.options.conf ?? {} };
      warn(
        submission,
        ignoredWarning(givenOptions(job.options, ['env', 'cwd']), "the job gets the server's"),
      );
      warn(
        submission,
        ignoredWarning(
          givenOptions(job.options, ['pyFiles', 'archives']),
          'Libra cannot bring them to a job',
        ),
      );
      return await (server.serve ? this.serve.run(submission, server.serve) : this.dispatch(submission));
    } catch (error) {
      if (error instanceof LostError) return { state: 'LOST', failure: error.failure };
      if (error instanceof NotSeenError) throw this.explain(error);
      throw error;
    } finally {
      this.activeRuns--;
    }
  }

  async sessions(access: Access): Promise<Session[]> {
    const endpoint = endpointOf(this.config, access);
    await checkHealth(endpoint);
    return (await listSessions(endpoint)).map((session) => ({
      ...session,
      target: this.name,
      hasCatalog: session.id === SESSION_ID,
      state: session.id === SESSION_ID && this.activeRuns > 0 ? 'busy' : 'idle',
    }));
  }

  catalog(access: Access, signal: AbortSignal): CatalogReader {
    return libraCatalog(endpointOf(this.config, access), signal);
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  private dispatch(submission: Submission): Promise<Outcome> {
    const { options } = submission.execution.job;
    const program = libraProgramOf(submission.execution.job.program);
    if (program.kind === 'jar') return this.runClass(submission, program.mainClass);
    if (program.kind === 'python-file') return this.runPython(submission, program.filePath);
    const unusable = [
      ...Object.keys(submission.conf),
      ...givenOptions(options, ['files', 'jars', 'packages']),
    ];
    warn(submission, ignoredWarning(unusable, 'Libra runs SQL in its shared session as that is'));
    return runSql(submission, program.code);
  }

  private async runClass(submission: Submission, mainClass: string): Promise<Outcome> {
    const { staging, launcher } = this.config;
    const isShared = decideIfShared(submission);
    if (staging && 'serverJar' in staging) {
      warn(submission, `Nothing is built or sent: the server runs its own ${staging.serverJar}.`);
      return runServerJar(submission, { mainClass, filePath: staging.serverJar, libraries: [] }, isShared);
    }
    const { stagingArea } = this;
    if (!stagingArea)
      throw new UserError(`The jar has no way to reach ${this.config.url}.`, { remedy: HOW_TO_STAGE });
    const { build, module } = await this.builder.prepare(submission.execution);
    try {
      warn(submission, sparkMisfit(module, submission.server.sparkVersion));
      const run = launcher === false ? runWithoutLauncher : runWithLauncher;
      return await withStagedFiles(stagingArea, submission, (stagedFiles) =>
        run(submission, { mainClass, build, module, stagedFiles }, isShared),
      );
    } finally {
      build.release();
    }
  }

  private async runPython(submission: Submission, file: string): Promise<Outcome> {
    const { args = [], jars = [], files = [] } = submission.execution.job.options;
    const [localJars = [], localFiles = []] = [jars, files].map((paths) =>
      paths.filter((path) => !isUri(path)),
    );
    warn(submission, ignoredWarning(localFiles, 'Libra cannot bring files to a Python job'));
    if (!this.stagingArea || !this.config.staging) {
      warn(submission, ignoredWarning(localJars, 'the target has no staging to bring jars with'));
      const statement = await inlinePython(file, args);
      return runPlain(submission, { ...statement, sparkConfig: processConf(submission, []) });
    }
    return withStagedFiles(this.stagingArea, submission, async (stagedFiles) => {
      const filePath = await stagedFiles.put(file);
      const sparkConfig = processConf(submission, await putAll(stagedFiles, localJars));
      return runPlain(submission, { kind: 'python-file', filePath, args, sparkConfig });
    });
  }

  private explain({ message }: NotSeenError): UserError {
    const { staging } = this.config;
    if (!staging) {
      return new UserError(`${message} It may be in a container or behind a forwarded port.`, {
        remedy: HOW_TO_STAGE,
      });
    }
    if ('serverJar' in staging)
      return new UserError(message, { remedy: 'Check "serverJar" in sparkloop.json.' });
    return new UserError(message, {
      remedy:
        'dir' in staging
          ? `Set "serverDir" in sparkloop.json to the path at which the server sees ${staging.dir}.`
          : 'Check that the "copy" command puts its file in "serverDir". The next run copies every file again.',
    });
  }
}

async function withStagedFiles(
  stagingArea: StagingArea,
  { execution, server }: Submission,
  run: (stagedFiles: StagedFiles) => Promise<Outcome>,
): Promise<Outcome> {
  await stagingArea.sweep(execution);
  const stagedFiles = stagingArea.open(server.appId ?? 'unknown', execution);
  let mayBeRunning = false;
  try {
    return await run(stagedFiles);
  } catch (error) {
    mayBeRunning = error instanceof LostError;
    if (error instanceof NotSeenError) await stagedFiles.copyAgainNextTime();
    throw error;
  } finally {
    if (!mayBeRunning) stagedFiles.release();
  }
}
