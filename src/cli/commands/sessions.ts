import { describeHoldings, type Session } from '../../runner/target';
import { connectIfRunning, connectToService, shutDownService } from '../../service/client';
import { currentCaller, type ListFlags, originFor, type ProjectFlags, rootFor, using } from '../project';
import { optionsFrom, type RunFlags } from '../run-flags';
import { printJson, printTable } from '../table';

export async function sessions({ target, ...flags }: ListFlags & { target?: string }): Promise<void> {
  const root = await rootFor(flags);
  const running = await (target === undefined ? connectIfRunning(root) : connectToService(root));
  const params = {
    targets: target === undefined ? [] : [target],
    ...originFor([target]),
  };
  const all = running ? await using(running, (client) => client.call('listSessions', params)) : [];
  if (flags.json) printJson(all.map((session) => ({ ...session, appId: session.appId ?? null })));
  else
    printTable(
      ['SESSION', 'TARGET', 'STATE', 'SPARK', 'MASTER', 'MEMORY', 'APP ID', 'UI', ''],
      all.map(toRow),
      'No session is running.',
    );
}

export async function start(name: string | undefined, flags: RunFlags): Promise<void> {
  const { target = 'local' } = flags;
  const options = optionsFrom(flags, undefined);
  const { id } = await using(await connectToService(await rootFor(flags)), (client) =>
    name === undefined
      ? client.call('startSession', { caller: currentCaller(), options })
      : client.call('createRemoteSession', { target, id: name, options, ...originFor([target]) }),
  );
  process.stdout.write(`${id}\n`);
}

export async function stop(id: string, { target, ...flags }: RunFlags): Promise<void> {
  await using(await connectToService(await rootFor(flags)), (client) =>
    target === undefined
      ? client.call('stopSession', { id })
      : client.call('stopRemoteSession', { target, id, ...originFor([target]) }),
  );
  process.stdout.write(`The session ${id} is stopped.\n`);
}

export async function shutdown(flags: ProjectFlags): Promise<void> {
  const wasRunning = await shutDownService(await rootFor(flags));
  process.stdout.write(wasRunning ? 'The service and its JVMs have ended.\n' : 'No service is running.\n');
}

function toRow({
  id,
  target,
  state,
  sparkVersion,
  master,
  memory,
  appId,
  uiUrl,
  detail,
  holds,
}: Session): string[] {
  const heap = memory && `${Math.round(memory.used / 2 ** 20)} of ${Math.round(memory.max / 2 ** 20)} MB`;
  return [
    id,
    target,
    state,
    sparkVersion,
    master,
    heap,
    appId,
    uiUrl,
    holds ? describeHoldings(holds) : detail?.replace(/\s+/g, ' '),
  ].map((cell) => cell ?? '');
}
