import { mkdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { repositoryRoot } from '../../support/scratch';

/** Builds and packages the extension once, unless SPARKLOOP_VSIX names a package to test. */
export default async function setup({ provide }) {
  const vsix = resolve(process.env.SPARKLOOP_VSIX ?? join(repositoryRoot, 'test-results', 'sparkloop.vsix'));
  if (!process.env.SPARKLOOP_VSIX) {
    mkdirSync(dirname(vsix), { recursive: true });
    await createVSIX({ cwd: repositoryRoot, packagePath: vsix });
  }
  provide('vsix', vsix);
}
