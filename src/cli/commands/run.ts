import { buffer } from 'node:stream/consumers';
import { decodeText } from '../../common/text';
import { ExitCode } from '../../runs/exit-code';
import type { Run, RunRequest } from '../../runs/run';
import { describeBatch } from '../../runs/record/status-lines';
import { connectToService } from '../../service/client';
import type { ServiceClient } from '../../service/protocol';
import { onInterrupt } from '../interrupts';
import { originFor, rootFor, using } from '../project';
import { optionsFrom, requestFrom, type RunFlags } from '../run-flags';
import { printJson } from '../table';
import { supplyInput } from '../standard-input';
import { Terminal } from '../terminal';

export function run(jobs: string[], flags: RunFlags, args: string[] | undefined): Promise<void> {
  return runAll(
    (jobs.length > 0 ? jobs : [undefined]).map((job) => requestFrom(job, flags, args)),
    flags,
  );
}

export async function sql(text: string, flags: RunFlags): Promise<void> {
  if (/^[^\n;]*\.sql$/i.test(text) && !/^\s*(?:select|with|describe|show)\s/i.test(text))
    return run([text], flags, undefined);
  const statements = text === '-' ? decodeText(await buffer(process.stdin)) : text;
  return runAll([{ sql: statements, options: optionsFrom(flags, undefined) }], flags);
}

type Printed = Run & { stdout: string };

/** `fetched` names what has been installed for these runs, so that nothing is offered twice. */
async function runAll(requests: RunRequest[], flags: RunFlags, fetched: string[] = []): Promise<void> {
  await using(await connectToService(await rootFor(flags)), async (client) => {
    const starting = client.call('startRuns', {
      requests: requests.map((request) => ({ ...request, debug: flags.debug, rowLimit: flags.limit })),
      parallel: flags.parallel ?? 1,
      hasInput: !flags.detach,
      ...originFor([flags.target]),
    });
    const printAsked = (runs: Printed[]): void => printJson(requests.length > 1 ? runs : runs[0]);
    if (flags.detach) {
      const { asked } = await starting;
      const runs = await Promise.all(asked.map((id) => client.call('getRun', { id })));
      if (flags.json) printAsked(runs.map((started) => ({ ...started, stdout: '' })));
      else process.stdout.write(asked.map((id) => `${id}\n`).join(''));
      return;
    }

    // The outcome, good or bad, arrives with the output. The last goes first, so that none takes a turn that falls free.
    const stopListening = onInterrupt((how) => {
      const ending = starting.then(({ all }) =>
        Promise.all(all.toReversed().map((id) => client.call(how, { id }))),
      );
      ending.catch(() => undefined);
    });
    let stopInput: (() => void) | undefined;
    try {
      const { all, asked } = await starting;
      stopInput = supplyInput(client, asked);
      // Each job's output is printed whole before the next one's, also where they run at once.
      const ended = new Map<string, Printed>();
      for (const id of all) ended.set(id, await followAttempts(client, id, flags.json === true));
      const runs = [...ended.values()];
      // Jobs that have run are not run again for the sake of one that could not.
      const hasRun = runs.some(({ transitions }) => transitions.some(({ state }) => state === 'SUBMITTED'));
      const missing = hasRun ? undefined : runs[0]?.failure?.missing;
      if (missing && !fetched.includes(JSON.stringify(missing))) {
        stopListening();
        const { offerToInstall } = await import('./install');
        if (await offerToInstall(missing, flags.installMissing === true)) {
          await runAll(requests, flags, [...fetched, JSON.stringify(missing)]);
          return;
        }
      }
      if (runs.length > 1) new Terminal().say(describeBatch(runs));
      if (flags.json) printAsked(asked.flatMap((id) => ended.get(id) ?? []));
      const unfinished = runs.find(({ state }) => state !== 'FINISHED');
      process.exitCode = unfinished ? (unfinished.exitCode ?? ExitCode.failed) : 0;
    } finally {
      stopInput?.();
      stopListening();
    }
  });
}

/** Gives the last attempt. */
async function followAttempts(client: ServiceClient, id: string, keepsStdout: boolean): Promise<Printed> {
  const stdout: Buffer[] = [];
  const terminal = new Terminal(keepsStdout ? { keepStdout: (bytes) => stdout.push(bytes) } : {});
  const ended = await terminal.follow(client, id, { follow: true });
  if (ended.retriedAs !== undefined) return followAttempts(client, ended.retriedAs, keepsStdout);
  return { ...ended, stdout: Buffer.concat(stdout).toString() };
}
