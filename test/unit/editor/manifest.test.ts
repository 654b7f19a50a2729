import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import manifest from '../../../package.json';
import { repositoryRoot } from '../../support/scratch';

const { commands, configuration, menus, viewsWelcome } = manifest.contributes;
const manual = readFileSync(join(repositoryRoot, 'docs/editor.md'), 'utf8');

function tableUnder(heading) {
  const section = manual.split(/^## /m).find((text) => text.startsWith(heading));
  const rows = section.split('\n').filter((line) => line.startsWith('|'));
  return rows.slice(2).map((row) =>
    row
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
}

test('the manual lists exactly the commands that there are', () => {
  const listed = tableUnder('Commands').map(([title]) => title);
  expect(listed.sort()).toEqual(commands.map(({ title }) => title).sort());
});

test('the manual lists exactly the settings that there are, with their defaults', () => {
  expect(tableUnder('Settings').map(([name, value]) => [name, value])).toEqual(
    Object.entries(configuration.properties).map(([name, setting]) => [
      `\`${name}\``,
      `\`${JSON.stringify(setting.default)}\``,
    ]),
  );
});

test('the manual lists exactly the keys that there are', () => {
  const keys = new Set(manifest.contributes.keybindings.map(({ key }) => `\`${key}\``));
  expect(tableUnder('Keys').map(([key]) => key)).toEqual([...keys]);
});

test('the two run commands have their promised titles', () => {
  expect(commands.map(({ category, title }) => `${category}: ${title}`)).toEqual(
    expect.arrayContaining(['Sparkloop: Run jar-class', 'Sparkloop: Run jar']),
  );
});

test('menus, keys, the walkthrough and welcome views name only commands that exist', () => {
  const named = [
    ...Object.values(menus).flatMap((items) => items.map(({ command }) => command)),
    ...manifest.contributes.keybindings.map(({ command }) => command),
    ...JSON.stringify(manifest.contributes.walkthroughs).match(/(?<=[cC]ommand:)sparkloop\.\w+/g),
    ...viewsWelcome.flatMap(({ contents }) => contents.match(/(?<=command:)sparkloop\.\w+/g) ?? []),
  ];
  expect(commands.map(({ command }) => command)).toEqual(expect.arrayContaining(named));
});

test('an untrusted workspace cannot choose a program', () => {
  const paths = Object.entries(configuration.properties).filter(([, { type }]) => type === 'string');
  expect(manifest.capabilities.untrustedWorkspaces.restrictedConfigurations).toEqual(
    paths.map(([name]) => name),
  );
});
