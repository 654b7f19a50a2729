import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../../../src/cli/program';
import { repositoryRoot } from '../../support/scratch';

const read = (page) => readFileSync(join(repositoryRoot, 'docs', page), 'utf8');
const { commands } = createProgram(undefined);

test('the manual lists exactly the commands that there are', () => {
  const table = read('cli.md').split(/^## /m)[1];
  const firstCells = table.match(/^\| `.*?(?<!\\)\|/gm).join('');
  const listed = [...firstCells.matchAll(/(?:\| |, )`([\w-]+)/g)].map(([, name]) => name);
  expect(listed.sort()).toEqual(commands.map((command) => command.name()).sort());
});

test('the manual names exactly the flags that there are', () => {
  const flags = new Set(commands.flatMap(({ options }) => options.map(({ long }) => long)));
  const named = (text) => text.match(/--[a-z][\w-]*/g);
  expect(named(read('cli.md')).filter((flag) => flag !== '--project' && !flags.has(flag))).toEqual([]);
  const explained = named(read('cli.md') + read('serve.md'));
  expect([...flags].filter((flag) => !explained.includes(flag))).toEqual([]);
});
