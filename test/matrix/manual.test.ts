import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { cliFile, cliFor } from '../support/cli';
import { blockIn } from '../support/manual';
import { scratchFolder } from '../support/scratch';
import { copyExample } from '../support/spark-projects';

test.for([
  ['README.md', /Orders counted: 11[^]*1 passed[^]*Orders counted: 11/],
  ['docs/getting-started.md', /Orders counted: 11[^]*South[^]*1 passed/],
  ['docs/tests.md', /1 passed[^]*1 passed/],
  ['docs/reports.md', /Orders counted: 11[^]*SalesReport\.java:\d+/],
  ['docs/effective-config.md', /spark\.sql\.shuffle\.partitions\W+2\b[^]*\b8\b/],
  ['docs/data.md', /Orders counted: 11[^]*revenue +decimal[^]*South/],
])('the commands of %s work as they are written', async ([page, output]) => {
  const cwd = scratchFolder(onTestFinished);
  const commands = blockIn(page, 'sparkloop new');
  const { env } = cliFor(join(cwd, /new (\S+)/.exec(commands)[1]), onTestFinished);
  expect(await runScript(commands, cwd, env)).toMatch(output);
});

test.for([
  ['docs/many-runs.md', 'sparkloop.json', /Orders counted: 11[^]*Orders counted: 11/],
  [
    'docs/checkpoints.md',
    'src/main/java/Totals.java',
    /\|region\|product\|[^]*It does not fit[^]*\|product\|region\|/,
  ],
])('the commands of %s work with its %s in a new project', async ([page, file, output]) => {
  const cli = cliFor(copyExample('java', scratchFolder(onTestFinished)), onTestFinished);
  cli.write({ [file]: blockIn(page, `// ${file}`) });
  expect(await runScript(blockIn(page, 'sparkloop run'), cli.root, cli.env)).toMatch(output);
});

async function runScript(commands, cwd, env) {
  const script = `sparkloop() { "${process.execPath}" "${cliFile}" "$@"; }\n${commands}`;
  return (await execa('bash', ['-ec', script], { cwd, env, stdin: 'ignore' })).stdout;
}
