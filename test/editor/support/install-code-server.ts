import { execFileSync } from 'node:child_process';
import { delimiter, dirname, join } from 'node:path';
import { condaPackage, hasCondaForge, installOnce } from '../../../scripts/installs';
import { writeFiles } from '../../support/scratch';

const ENTRY = join('out', 'node', 'entry.js');

/**
 * Installs code-server, which is VS Code with a browser for its window, unless it is in the cache already.
 * It needs a newer Node than this project does, so it gets its own.
 */
export function installCodeServer() {
  if (!hasCondaForge) return compileCodeServer('4.139.1');
  const folder = condaPackage('code-server', '4.114.0');
  return {
    node: join(folder, 'bin', 'node'),
    entry: join(folder, 'share', 'code-server', ENTRY),
    suiteFlags: [],
  };
}

/** The npm package leaves its native modules to be compiled, which takes a few minutes. */
function compileCodeServer(version: string) {
  const nodePackage = `node-${process.platform}-${process.arch}`;
  const layout = (folder: string) => ({
    nodeFolder: join(folder, 'node_modules', nodePackage),
    node: join(folder, 'node_modules', nodePackage, 'bin', 'node'),
    server: join(folder, 'node_modules', 'code-server'),
  });
  const install = (cwd: string, flag: string, env = process.env) =>
    execFileSync('npm', ['install', '--no-audit', '--no-fund', flag], { cwd, env, stdio: 'inherit' });

  const installed = installOnce(`code-server-${version}`, (folder) => {
    const { nodeFolder, node, server } = layout(folder);
    const dependencies = { [nodePackage]: '24', 'code-server': version };
    writeFiles(folder, { 'package.json': JSON.stringify({ private: true, dependencies }) });
    install(folder, '--ignore-scripts');
    // Native modules are compiled against that Node's own headers, so nothing else is downloaded.
    const env = {
      ...process.env,
      PATH: [dirname(node), process.env.PATH].join(delimiter),
      npm_config_nodedir: nodeFolder,
    };
    install(join(server, 'lib', 'vscode'), '--omit=dev', env);
    install(join(server, 'lib', 'vscode', 'extensions'), '--omit=dev', env);
  });
  const { node, server } = layout(installed);
  // Without these, this version's address cannot name a suite to run. With them, no notification is shown.
  const suiteFlags = ['--vscode-option', 'enable-smoke-test-driver'];
  return { node, entry: join(server, ENTRY), suiteFlags };
}
