import { execFileSync } from 'node:child_process';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { testCache, writeFiles } from '../../support/scratch';

const CODE_SERVER = '4.139.1';
// code-server needs a newer Node than this project does, so it gets its own.
const NODE_PACKAGE = `node-${process.platform}-${process.arch}`;
const NODE = '24';

/** Installs code-server, which is VS Code with a browser for its window, unless it is in the cache already. */
export function installCodeServer() {
  const folder = join(testCache, `code-server-${CODE_SERVER}`);
  const nodeFolder = join(folder, 'node_modules', NODE_PACKAGE);
  const server = join(folder, 'node_modules', 'code-server');
  const installed = { node: join(nodeFolder, 'bin', 'node'), entry: join(server, 'out', 'node', 'entry.js') };
  const finished = join(folder, 'finished');
  if (existsSync(finished)) return installed;

  console.log(`Installing code-server in ${folder}. This takes a few minutes, once.`);
  rmSync(folder, { recursive: true, force: true });
  const dependencies = { [NODE_PACKAGE]: NODE, 'code-server': CODE_SERVER };
  writeFiles(folder, { 'package.json': JSON.stringify({ private: true, dependencies }) });
  const install = (cwd: string, flag: string, env = process.env) =>
    execFileSync('npm', ['install', '--no-audit', '--no-fund', flag], { cwd, env, stdio: 'inherit' });

  install(folder, '--ignore-scripts');
  // Native modules are compiled against that Node's own headers, so nothing else is downloaded.
  const env = {
    ...process.env,
    PATH: [dirname(installed.node), process.env.PATH].join(delimiter),
    npm_config_nodedir: nodeFolder,
  };
  install(join(server, 'lib', 'vscode'), '--omit=dev', env);
  install(join(server, 'lib', 'vscode', 'extensions'), '--omit=dev', env);
  writeFileSync(finished, '');
  return installed;
}

if (require.main === module) installCodeServer();
