import { resolve } from 'node:path';
import { connectToService } from '../../service/client';
import { currentCaller, type ProjectFlags, rootFor, using } from '../project';
import { requestFrom } from '../run-flags';

export async function jarsList(folder: string, job: string | undefined, flags: ProjectFlags): Promise<void> {
  const params = {
    caller: currentCaller(),
    job: requestFrom(job, {}, undefined).job,
    folder: resolve(folder),
  };
  const list = await using(await connectToService(await rootFor(flags)), (client) =>
    client.call('writeJarsList', params),
  );
  process.stdout.write(`${list}\n`);
}
