import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { cliFile, cliFor } from '../support/cli';
import { blockIn } from '../support/manual';
import { scratchFolder } from '../support/scratch';

test.for([
  ['README.md', /Orders counted: 11[^]*1 passed[^]*Orders counted: 11/],
  ['docs/getting-started.md', /Orders counted: 11[^]*South[^]*1 passed/],
  ['docs/data.md', /Orders counted: 11[^]*revenue +decimal[^]*South/],
])('the commands of %s work as they are written', async ([page, output]) => {
  const cwd = scratchFolder(onTestFinished);
  const commands = blockIn(page, 'sparkloop new');
  const { env } = cliFor(join(cwd, /new (\S+)/.exec(commands)[1]), onTestFinished);
  const script = `sparkloop() { "${process.execPath}" "${cliFile}" "$@"; }\n${commands}`;
  expect((await execa('bash', ['-ec', script], { cwd, env })).stdout).toMatch(output);
});
