import { buffer } from 'node:stream/consumers';
import { decodeText } from '../../common/text';
import { ExitCode } from '../../runs/exit-code';
import type { Run, RunRequest } from '../../runs/run';
import { connectToService } from '../../service/client';
import type { ServiceClient } from '../../service/protocol';
import { onInterrupt } from '../interrupts';
import { credentialsFor, currentCaller, rootFor, using } from '../project';
import { optionsFrom, requestFrom, type RunFlags } from '../run-flags';
import { printJson } from '../table';
import { Terminal } from '../terminal';

export function run(job: string | undefined, flags: RunFlags, args: string[] | undefined): Promise<void> {
  return runOnce(requestFrom(job, flags, args), flags);
}

export async function sql(text: string, flags: RunFlags): Promise<void> {
  if (/^[^\n;]*\.sql$/i.test(text) && !/^\s*(?:select|with|describe|show)\s/i.test(text))
    return run(text, flags, undefined);
  const statements = text === '-' ? decodeText(await buffer(process.stdin)) : text;
  return runOnce({ sql: statements, options: optionsFrom(flags, undefined) }, flags);
}

export function start(client: ServiceClient, request: RunRequest, trigger: Run['trigger']): Promise<Run> {
  return client.call('startRun', {
    request,
    trigger,
    caller: currentCaller(),
    credentials: credentialsFor(request.options.target),
  });
}

async function runOnce(request: RunRequest, flags: RunFlags): Promise<void> {
  await using(await connectToService(await rootFor(flags)), async (client) => {
    const starting = start(client, request, 'manual');
    if (flags.detach) {
      const started = await starting;
      if (flags.json) printJson({ ...started, stdout: '' });
      else process.stdout.write(`${started.id}\n`);
      return;
    }

    // The outcome, good or bad, arrives with the output.
    const stopListening = onInterrupt(
      (how) => void starting.then(({ id }) => client.call(how, { id })).catch(() => undefined),
    );
    const stdout: Buffer[] = [];
    const terminal = new Terminal(flags.json ? { keepStdout: (bytes) => stdout.push(bytes) } : {});
    try {
      const ended = await terminal.follow(client, (await starting).id, { follow: true });
      if (flags.json) printJson({ ...ended, stdout: Buffer.concat(stdout).toString() });
      process.exitCode = ended.exitCode ?? ExitCode.failed;
    } finally {
      stopListening();
    }
  });
}
