import { realpathSync } from 'node:fs';
import { vi } from 'vitest';
import { currentEnvironment } from '../../src/common/environment';
import { connectIfRunning } from '../../src/service/client';

/** Makes one call of a project's running service, as the editor would. `cli` is from `cliFor`. */
export async function callService(cli, name, params, options) {
  vi.stubEnv('SPARKLOOP_HOME', cli.home);
  const caller = { env: currentEnvironment() };
  const client = await connectIfRunning(realpathSync(cli.root)).finally(() => vi.unstubAllEnvs());
  return client.call(name, { caller, ...params }, options).finally(() => client.close());
}

/** The entries of a catalog below a path, each as its kind and its name. */
export async function catalogAt(cli, owner, kind, ...path) {
  const entries = await callService(cli, 'listCatalog', { owner, parent: kind && { kind, path } });
  return entries.map((entry) => [entry.type ?? entry.kind, entry.path.at(-1)].join(' '));
}
