import { JobFinder } from '../../project/jobs/job-finder';
import { connectToService } from '../../service/client';
import { originFor, rootFor, using } from '../project';
import { requestFrom, type RunFlags } from '../run-flags';
import { Terminal } from '../terminal';
import { watchAndRun } from '../watch-loop';

export async function watch(
  reference: string | undefined,
  flags: RunFlags,
  args: string[] | undefined,
): Promise<void> {
  const root = await rootFor(flags);
  const request = requestFrom(reference, flags, args);
  const job = await new JobFinder(root).resolve(request.job, request.options);
  // A main that is added later must not make "the only job" ambiguous.
  if (job.options.jar === undefined) request.job ??= job.name;
  const ownFiles = [job.source?.file, job.options.jar, ...(job.options.files ?? [])].filter(
    (file) => file !== undefined,
  );

  await using(await connectToService(root), (client) =>
    watchAndRun(client, {
      root,
      ownFiles,
      terminal: new Terminal(),
      start: () => client.call('startRun', { request, trigger: 'save', ...originFor([flags.target]) }),
    }),
  );
}
