import { messageOf } from '../common/errors';
import type { Session } from '../runner/target';
import type { OutputChunk } from '../runs/run';
import type { Core } from './core';
import type { CallName, Params, Result } from './protocol';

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

export function createHandlers({ jobs, runs, targets }: Core, shutDown: () => void): Handlers {
  const { local } = targets;

  async function remoteSessions(
    name: string,
    { caller, credentials }: Params<'listSessions'>,
  ): Promise<Session[]> {
    const { target, credential } = await targets.choose(name, credentials);
    return target
      .sessions(credential, caller)
      .catch((error: unknown) => [
        { id: name, target: name, state: 'unreachable', detail: messageOf(error) },
      ]);
  }

  async function stopRunsIn(id: string): Promise<void> {
    local.pool.dismiss(local.pool.find(id));
    const inSession = runs
      .liveRuns()
      .filter(({ record }) => record.target === local.name && record.sessionId === id);
    await Promise.all(inSession.map(({ record }) => runs.end(record.id, 'stop')));
  }

  return {
    startRun: ({ request, trigger, ...origin }) => runs.start(request, trigger, origin),
    rerun: ({ id, ...origin }) => runs.rerun(id, origin),
    listRuns: () => runs.list(),
    getRun: ({ id }) => runs.get(id),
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
    async startSession({ caller, job }, { signal, progress }) {
      const task = { caller, signal, progress, notice: progress, log: (): void => undefined };
      return local.startSession(job === undefined ? undefined : await jobs.resolve(job, {}), task);
    },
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
    shutdown() {
      shutDown();
      return {};
    },
  };
}
