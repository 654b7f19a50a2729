import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { build } from 'esbuild';
import { repositoryRoot } from '../../support/scratch';

/** The Marketplace is not to be had in tests. Gives the path of a VSIX with the Java debugger's id. */
export async function packageStandInDebugger(folder) {
  const source = join(repositoryRoot, 'test/fixtures/debugger');
  cpSync(join(source, 'package.json'), join(folder, 'package.json'));
  writeFileSync(join(folder, '.vscodeignore'), '');
  const outfile = join(folder, 'main.js');
  await build({
    entryPoints: [join(source, 'main.ts')],
    outfile,
    bundle: true,
    platform: 'node',
    external: ['vscode'],
  });
  const packagePath = join(folder, 'debugger.vsix');
  await createVSIX({
    cwd: folder,
    packagePath,
    dependencies: false,
    allowMissingRepository: true,
    skipLicense: true,
  });
  return packagePath;
}
