import { UserError } from '../../common/errors';
import { requireRunBefore } from '../../runs/record/comparison';
import { describeReport } from '../../runs/report/words';
import type { Run } from '../../runs/run';
import { connectToService } from '../../service/client';
import type { ServiceClient } from '../../service/protocol';
import { readStdout } from '../../service/stdout';
import { type ListFlags, rootFor, using } from '../project';
import { printJson } from '../table';
import { type DataFlags, diffData } from './data';
import { type Side, unifiedDiff } from '../unified-diff';

export async function report(id: string | undefined, flags: ListFlags): Promise<void> {
  const answer = await using(await connectToService(await rootFor(flags)), async (client) =>
    client.call('getReport', { id: (await runOrNewest(client, id)).id }),
  );
  if (flags.json) printJson(answer);
  else process.stdout.write(describeReport(answer));
}

export async function diff(
  first: string | undefined,
  second: string | undefined,
  flags: DataFlags & { data?: boolean },
): Promise<void> {
  if (!flags.data && (flags.key ?? flags.limit ?? flags.json) !== undefined)
    throw new UserError('--key, --limit and --json are for a comparison of data.', {
      remedy: 'Add --data.',
      wrongCall: true,
    });
  await using(await connectToService(await rootFor(flags)), async (client) => {
    const after = await runOrNewest(client, second ?? first);
    const before =
      second === undefined
        ? requireRunBefore(after, await client.call('listRuns', {}))
        : await runOrNewest(client, first);
    if (flags.data) return diffData(client, [before.id, after.id], flags);
    const sideOf = async ({ id, job }: Run): Promise<Side> => ({
      label: `${job} (run ${id})`,
      bytes: await readStdout(client, id),
    });
    const patch = unifiedDiff(await sideOf(before), await sideOf(after));
    if (patch.length > 0) process.stdout.write(patch);
    else process.stderr.write(`Runs ${before.id} and ${after.id} printed the same.\n`);
  });
}

async function runOrNewest(client: ServiceClient, id: string | undefined): Promise<Run> {
  const [run] = id === undefined ? await client.call('listRuns', {}) : [await client.call('getRun', { id })];
  if (run) return run;
  throw new UserError('Nothing has been run yet.', {
    remedy: 'Start with "sparkloop run".',
    wrongCall: true,
  });
}
