import { formatDuration } from '../../common/duration';
import { UserError } from '../../common/errors';
import { storageFor } from '../../common/paths';
import { readHistory } from '../../runs/history';
import type { Run } from '../../runs/run';
import { connectIfRunning, connectToService } from '../../service/client';
import { type ListFlags, type ProjectFlags, rootFor, using } from '../project';
import { printJson, printTable } from '../table';
import { Terminal } from '../terminal';

export async function runs(flags: ListFlags): Promise<void> {
  const root = await rootFor(flags);
  const running = await connectIfRunning(root);
  const all = running
    ? await using(running, (client) => client.call('listRuns', {}))
    : readHistory(storageFor(root).state);
  if (flags.json) printJson(all);
  else
    printTable(
      ['RUN', 'JOB', 'MODE', 'TARGET', 'STATE', 'EXIT', 'STARTED', 'TOOK'],
      all.map(toRow),
      'No runs yet.',
    );
}

export async function logs(
  id: string,
  flags: ProjectFlags & { follow?: boolean; build?: boolean },
): Promise<void> {
  const terminal = new Terminal({ showBuild: flags.build });
  await using(await connectToService(await rootFor(flags)), (client) =>
    terminal.follow(client, id, { follow: flags.follow ?? false }),
  );
}

export async function stop(id: string | undefined, flags: ProjectFlags & { all?: boolean }): Promise<void> {
  if ((id === undefined) !== Boolean(flags.all)) {
    throw new UserError('Give one run or --all.', {
      remedy: '"sparkloop runs" lists the runs.',
      wrongCall: true,
    });
  }
  if (id !== undefined) return end('stopRun', id, flags);
  const running = await connectIfRunning(await rootFor(flags));
  const stopped = running ? await using(running, (client) => client.call('stopAll', {})) : [];
  process.stdout.write(stopped.map(describeEnded).join('') || 'Nothing is running.\n');
}

export async function end(
  how: 'stopRun' | 'killRun' | 'disconnectRun',
  id: string,
  flags: ProjectFlags,
): Promise<void> {
  const ended = await using(await connectToService(await rootFor(flags)), (client) =>
    client.call(how, { id }),
  );
  process.stdout.write(describeEnded(ended));
}

function describeEnded({ id, job, state, failure }: Run): string {
  return `Run ${id} (${job}) is ${state}.${state === 'LOST' && failure ? ` ${failure.message}` : ''}\n`;
}

function toRow({ id, job, mode, target, state, exitCode, createdAt, endedAt }: Run): string[] {
  const started = new Date(createdAt);
  const took = formatDuration((endedAt === undefined ? Date.now() : Date.parse(endedAt)) - started.getTime());
  const localTime = new Date(started.getTime() - started.getTimezoneOffset() * 60_000)
    .toISOString()
    .slice(0, 19)
    .replace('T', ' ');
  return [id, job, mode, target, state, String(exitCode ?? ''), localTime, took];
}
