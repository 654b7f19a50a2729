import type { Caller } from '../common/environment';
import { messageOf, UserError } from '../common/errors';
import { readConfig } from '../project/config/read';
import { writeJarsList } from '../project/jobs/jars-list';
import type { Job, JobOptions } from '../project/jobs/job';
import { kindOf } from '../project/jobs/kinds/kinds';
import { withOptionFiles } from '../project/jobs/option-files';
import { type Operation, suppliedTo } from '../project/project';
import { onTarget, withDefaults } from '../project/jobs/target-options';
import { install } from '../runner/install/install';
import type { Session } from '../runner/target';
import { checkJobs } from '../runs/launch/check-jobs';
import { commandLine } from '../runs/convert/command-line';
import { effectiveConfig } from '../runs/config/effective-config';
import { RunData } from '../runs/data/run-data';
import { buildReport } from '../runs/report/build';
import type { OutputChunk } from '../runs/run';
import { SourceLines } from '../runs/failure/source-lines';
import type { Core } from './core';
import type { CallName, Params, Result } from './protocol';
import { parseContent } from '../runner/attachments/attachments';
import { resumeRuns } from '../runs/launch/resume';

export interface CallContext {
  /** Aborted when the client cancels the call or goes away. */
  signal: AbortSignal;
  progress: (activity: string) => void;
  /** Settles when the client's connection has taken the chunk. */
  output: (chunk: OutputChunk) => Promise<void>;
}

export type Handlers = {
  [Name in CallName]: (params: Params<Name>, context: CallContext) => Result<Name> | Promise<Result<Name>>;
};

export function createHandlers(
  { jobs, planner, runs, scheduler, targets, builder }: Core,
  shutDown: () => void,
): Handlers {
  const { local } = targets;
  const data = new RunData(planner, runs);

  async function remoteSessions(
    name: string,
    { caller = { env: {} }, credentials }: Params<'listSessions'>,
  ): Promise<Session[]> {
    const { target, credential } = await targets.choose(name, { caller, credentials });
    return target
      .sessions({ credential, caller })
      .catch((error: unknown) => [
        { id: name, target: name, state: 'unreachable', detail: messageOf(error) },
      ]);
  }

  async function stopRunsIn(id: string): Promise<void> {
    local.pool.dismiss(local.pool.find(id));
    const inSession = runs.liveRuns().filter(({ record }) => record.sessionId === id);
    await Promise.all(inSession.map(({ record }) => runs.end(record.id, 'stop')));
  }

  return {
    startRun: ({ request, trigger, ...origin }) => scheduler.start(request, trigger, origin),
    async startRuns({ requests, parallel, hasInput, ...origin }) {
      const ids = await scheduler.startAll(requests, parallel, origin);
      if (hasInput) for (const id of ids.asked) runs.liveRun(id)?.input.expect();
      return ids;
    },
    async offerInput({ id }, { signal, progress }) {
      const run = runs.liveRun(id);
      run?.input.offer({ ask: () => progress('Waiting for input'), gone: signal });
      await run?.ended;
      return {};
    },
    writeInput({ id, base64 }) {
      runs.liveRun(id)?.input.write(base64);
      return {};
    },
    async resumeRuns(origin) {
      await resumeRuns(planner, runs, origin);
      return {};
    },
    rerun: ({ id, ...origin }) => scheduler.rerun(id, origin),
    listRuns: () => runs.list(),
    getRun: ({ id }) => runs.get(id),
    async getReport({ id }) {
      const run = runs.get(id);
      const profile = parseContent('profile', runs.attachment(id, 'profile'));
      if (!profile) {
        throw new UserError(`Run ${id} (${run.job}) has no report.`, {
          remedy: 'A run gets one when it does work in Spark with its driver on this machine.',
        });
      }
      const lines = await SourceLines.of(builder.root, { withTests: kindOf(run).runsTests });
      return buildReport(runs.get(id), profile, (frames) => lines.firstIn(frames), data.placesOf(id));
    },
    getAttachment({ id, name, from }) {
      const content = runs.attachment(id, name);
      return Array.isArray(content) ? content.slice(from) : content;
    },
    listTests({ caller, tests }, context) {
      jobs.requireProject();
      return local.tests.list(tests, operationOf(caller, context));
    },
    getTables: ({ id }) => parseContent('tables', runs.attachment(id, 'tables')) ?? [],
    getSteps: ({ file, id }) => data.stepsIn(file, id),
    preview: ({ subject, limit, caller, credentials }, context) =>
      data.preview(subject, limit, { ...operationOf(caller, context), credentials }),
    statistics: ({ subject, caller }, context) => data.statistics(subject, operationOf(caller, context)),
    diffData: ({ ids, caller, ...options }, context) => data.diff(ids, options, operationOf(caller, context)),
    listCatalog: ({ owner, parent, caller, credentials }, context) =>
      data.catalog(owner, parent, { ...operationOf(caller, context), credentials }),
    stopRun: ({ id }) => runs.end(id, 'stop'),
    killRun: ({ id }) => runs.end(id, 'kill'),
    disconnectRun: ({ id }) => runs.end(id, 'disconnect'),
    stopAll: () => runs.stopAll(),
    async readOutput({ id, from, follow }, { signal, output }) {
      for await (const chunk of runs.output(id, { from, follow, signal })) await output(chunk);
      return runs.get(id);
    },
    async listSessions({ targets: names = [], ...origin }) {
      const remote = names.filter((name) => name !== local.name).map((name) => remoteSessions(name, origin));
      return [...local.pool.list(), ...(await Promise.all(remote)).flat()];
    },
    async startSession({ caller, job: name, options = {} }, context) {
      const job =
        name === undefined
          ? withDefaults(noJob(options), (await readConfig(builder.root, caller.env)).defaults)
          : await jobs.resolve(name, options, caller.env);
      const { config } = await targets.choose(job.options.target, { caller });
      if (config && config.type !== 'spark-submit') throw noSessions(job.options.target);
      return local.startSession(await withOptionFiles(onTarget(job, config)), operationOf(caller, context));
    },
    async precompile({ caller, texts }, context) {
      await builder.project.precompile(texts, operationOf(caller, context));
      return {};
    },
    async createRemoteSession({ target: name, id, options, caller, credentials }) {
      const { target, credential } = await targets.choose(name, { caller, credentials });
      if (!target.createSession) throw noSessions(name);
      return target.createSession(id, options, { credential, caller });
    },
    async stopRemoteSession({ target: name, id, caller, credentials }) {
      const { target, credential } = await targets.choose(name, { caller, credentials });
      if (!target.stopSession) throw noSessions(name);
      await target.stopSession(id, { credential, caller });
      return {};
    },
    async writeJarsList({ caller, job, folder }, context) {
      const build = await builder.package(
        await jobs.resolve(job, {}, caller.env),
        operationOf(caller, context),
      );
      return writeJarsList(folder, [build.jar, ...build.libraries]).finally(() => build.release());
    },
    listModules: async ({ caller }, context) =>
      // A provided library, such as Delta Lake, may declare settings too.
      (await builder.modules(operationOf(caller, context))).map((module) => ({
        directory: module.directory,
        spark: module.spark && { ...module.spark, classpath: suppliedTo(module) },
        failure: module.failure,
      })),
    check: ({ caller, request }, context) =>
      checkJobs(planner, builder, request, operationOf(caller, context)),
    effectiveConfig: ({ caller, request }, context) =>
      effectiveConfig(planner, builder, request, operationOf(caller, context)),
    commandLine: ({ caller, request, as }, context) =>
      commandLine(planner, builder, request, as, operationOf(caller, context)),
    async restartSession({ id }, { signal }) {
      const session = local.pool.find(id);
      await stopRunsIn(id);
      return local.restartSession(session, signal);
    },
    async stopSession({ id }) {
      const session = local.pool.find(id);
      await stopRunsIn(id);
      await local.pool.stop(session);
      return {};
    },
    async install({ caller, missing }, context) {
      await install(missing, operationOf(caller, context));
      return {};
    },
    shutdown() {
      shutDown();
      return {};
    },
  };
}

function operationOf(caller: Caller, { signal, progress }: CallContext): Operation {
  return { caller, signal, progress, notice: progress, log: () => undefined };
}

/** A stand-in job for a session that is started without one. It gets the project's Spark module. */
function noJob(options: JobOptions): Job {
  return { name: '', program: { kind: 'class', mainClass: '' }, options };
}

function noSessions(target = ''): UserError {
  return new UserError(`The sessions of ${target} cannot be started or stopped from here.`, {
    remedy: 'That works for the local target, a cluster in client mode and a JobServer.',
    wrongCall: true,
  });
}
