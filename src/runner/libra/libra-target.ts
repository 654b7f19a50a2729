import { join } from 'node:path';
import { type Caller, currentEnvironment, type Environment } from '../../common/environment';
import { UserError } from '../../common/errors';
import type { TargetConfig } from '../../project/config/targets';
import type { Endpoint } from '../http/client';
import { isLoopback } from '../http/proxy';
import { copyCommand, type Place, sharedFolder } from '../staging/places';
import { type Shipment, Stage } from '../staging/stage';
import type { Capabilities, Credential, Execution, Outcome, Session, Target } from '../target';
import type { Workshop } from '../workshop';
import { checkHealth, listSessions, type Server, SESSION_ID } from './api';
import {
  decideIfShared,
  isUri,
  processConf,
  putAll,
  runServerJar,
  runWithLauncher,
  runWithoutLauncher,
} from './jar-job';
import { runPlain } from './plain';
import { inlinePython } from './python';
import { ServeClient } from './serve/serve-client';
import { runSql } from './sql';
import { LostError, NotSeenError, type Submission, warn } from './submission';
import { givenOptions, ignored, sparkMisfit } from './warnings';

const HOW_TO_STAGE =
  'Libra has no upload, so give the target a "staging" in sparkloop.json: a folder that both can reach, as in ' +
  '{ "dir": "/mnt/jars", "serverDir": "/data/jars" }, or a command, as in ' +
  '{ "copy": ["docker", "cp", "{file}", "libra:{serverPath}"], "serverDir": "/tmp" }.';

/** The connection test. Throws a UserError that says what is wrong. */
export function probeLibra(
  config: TargetConfig,
  credential: Credential | undefined,
  env: Environment = currentEnvironment(),
): Promise<Server> {
  return checkHealth({ url: config.url, caFile: config.caFile, credential, env });
}

export function createLibraTarget(name: string, config: TargetConfig, workshop: Workshop): Target {
  return new LibraTarget(name, config, workshop);
}

class LibraTarget implements Target {
  readonly capabilities: Capabilities;
  private readonly stage: Stage | undefined;
  private readonly serve: ServeClient;
  private activeRuns = 0;

  constructor(
    readonly name: string,
    private readonly config: TargetConfig,
    private readonly workshop: Workshop,
  ) {
    const place = placeFor(config, workshop);
    const key = place?.dir ?? JSON.stringify([config.url, config.staging]);
    this.stage = place && new Stage(place, workshop.storage, key);
    const { staging } = config;
    this.serve = new ServeClient(workshop, staging && 'serverJar' in staging ? staging.serverJar : undefined);
    const hasWayBack = place?.dir !== undefined && config.launcher !== false;
    this.capabilities = {
      modes: ['jar-class', 'jar'],
      liveOutput: hasWayBack,
      stop: hasWayBack,
      disconnect: true,
      manageSessions: false,
    };
  }

  async run(execution: Execution): Promise<Outcome> {
    const { job, credential, caller, signal } = execution;
    const endpoint = this.endpoint(credential, caller.env);
    this.activeRuns++;
    try {
      const server = await checkHealth(endpoint, signal);
      const submission = { execution, endpoint, server, conf: { ...this.config.conf, ...job.options.conf } };
      warn(submission, ignored(givenOptions(job.options, ['env', 'cwd']), "the job gets the server's"));
      return await (server.serve ? this.serve.run(submission, server.serve) : this.dispatch(submission));
    } catch (error) {
      if (error instanceof LostError) return { state: 'LOST', failure: error.failure };
      if (error instanceof NotSeenError) throw this.explain(error);
      throw error;
    } finally {
      this.activeRuns--;
    }
  }

  async sessions(credential: Credential | undefined, caller?: Caller): Promise<Session[]> {
    const endpoint = this.endpoint(credential, caller?.env ?? currentEnvironment());
    await checkHealth(endpoint);
    return (await listSessions(endpoint)).map((session) => ({
      ...session,
      target: this.name,
      state: session.id === SESSION_ID && this.activeRuns > 0 ? 'busy' : 'idle',
    }));
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  private dispatch(submission: Submission): Promise<Outcome> {
    const { program, options } = submission.execution.job;
    if (program.kind === 'class') return this.runClass(submission, program.mainClass);
    if (program.kind === 'python') return this.runPython(submission, program.file);
    const unusable = [
      ...Object.keys(submission.conf),
      ...givenOptions(options, ['files', 'jars', 'packages']),
    ];
    warn(submission, ignored(unusable, 'Libra runs SQL in its shared session as that is'));
    return runSql(submission, program.text);
  }

  private async runClass(submission: Submission, mainClass: string): Promise<Outcome> {
    const { staging, launcher } = this.config;
    const isShared = decideIfShared(submission);
    if (staging && 'serverJar' in staging) {
      warn(submission, `Nothing is built or sent: the server runs its own ${staging.serverJar}.`);
      return runServerJar(submission, { mainClass, filePath: staging.serverJar, libraries: [] }, isShared);
    }
    const { stage } = this;
    if (!stage)
      throw new UserError(`The jar has no way to reach ${this.config.url}.`, { remedy: HOW_TO_STAGE });
    const { build, module } = await this.workshop.prepare(submission.execution);
    try {
      warn(submission, sparkMisfit(module, submission.server.sparkVersion));
      const run = launcher === false ? runWithoutLauncher : runWithLauncher;
      return await withShipment(stage, submission, (shipment) =>
        run(submission, { mainClass, build, module, shipment }, isShared),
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
    warn(submission, ignored(localFiles, 'Libra cannot bring files to a Python job'));
    if (!this.stage || !this.config.staging) {
      warn(submission, ignored(localJars, 'the target has no staging to bring jars with'));
      const statement = await inlinePython(file, args);
      return runPlain(submission, { ...statement, sparkConfig: processConf(submission, []) });
    }
    return withShipment(this.stage, submission, async (shipment) => {
      const filePath = await shipment.put(file);
      const sparkConfig = processConf(submission, await putAll(shipment, localJars));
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

  private endpoint(credential: Credential | undefined, env: Environment): Endpoint {
    return { url: this.config.url, caFile: this.config.caFile, credential, env };
  }
}

/** With no staging, a server on this machine may be able to read a folder of ours. */
function placeFor({ staging, url }: TargetConfig, { root, storage }: Workshop): Place | undefined {
  if (!staging) return isLoopback(new URL(url)) ? sharedFolder(join(storage.cache, 'staging')) : undefined;
  if ('dir' in staging) return sharedFolder(staging.dir, staging.serverDir);
  return 'copy' in staging ? copyCommand(staging, root) : undefined;
}

async function withShipment(
  stage: Stage,
  { execution, server }: Submission,
  run: (shipment: Shipment) => Promise<Outcome>,
): Promise<Outcome> {
  await stage.sweep(execution);
  const shipment = stage.ship(server.appId ?? 'unknown', execution);
  let mayBeRunning = false;
  try {
    return await run(shipment);
  } catch (error) {
    mayBeRunning = error instanceof LostError;
    if (error instanceof NotSeenError) await shipment.distrust();
    throw error;
  } finally {
    if (!mayBeRunning) shipment.release();
  }
}
