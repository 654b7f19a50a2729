import type { Session } from '../../runner/target';
import { connectIfRunning, connectToService, shutDownService } from '../../service/client';
import { credentialsFor, currentCaller, type ListFlags, type ProjectFlags, rootFor, using } from '../project';
import { printJson, printTable } from '../table';

export async function sessions({ target, ...flags }: ListFlags & { target?: string }): Promise<void> {
  const root = await rootFor(flags);
  const running = await (target === undefined ? connectIfRunning(root) : connectToService(root));
  const params = {
    targets: target === undefined ? [] : [target],
    caller: currentCaller(),
    credentials: credentialsFor(target),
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

export async function shutdown(flags: ProjectFlags): Promise<void> {
  const wasRunning = await shutDownService(await rootFor(flags));
  process.stdout.write(wasRunning ? 'The service and its JVMs have ended.\n' : 'No service is running.\n');
}

function toRow({ id, target, state, sparkVersion, master, memory, appId, uiUrl, detail }: Session): string[] {
  const heap = memory && `${Math.round(memory.used / 2 ** 20)} of ${Math.round(memory.max / 2 ** 20)} MB`;
  return [id, target, state, sparkVersion, master, heap, appId, uiUrl, detail?.replace(/\s+/g, ' ')].map(
    (cell) => cell ?? '',
  );
}
