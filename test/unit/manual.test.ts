import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { marketplacePage } from '../../scripts/build-readme';
import { repositoryRoot } from '../support/scratch';

const read = (page) => readFileSync(join(repositoryRoot, page), 'utf8');
const linksIn = (text) => [...text.matchAll(/\]\(([^)\s]+)\)/g)].map(([, link]) => link);
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');
const docs = readdirSync(join(repositoryRoot, 'docs')).filter((name) => name.endsWith('.md'));

test.for([
  'README.md',
  'MARKETPLACE.md',
  'ARCHITECTURE.md',
  'CONTRIBUTING.md',
  ...docs.map((name) => `docs/${name}`),
])('each link in %s leads somewhere', (page) => {
  const isBroken = (link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(join(repositoryRoot, target))) return true;
    return anchor && ![...read(target).matchAll(/^#+ (.*)/gm)].some(([, text]) => anchorOf(text) === anchor);
  };
  expect(linksIn(read(page)).filter((link) => !/^https?:/.test(link) && isBroken(link))).toEqual([]);
});

test('the index lists every page', () => {
  expect([...linksIn(read('docs/README.md')), 'README.md'].sort()).toEqual(docs.toSorted());
});

test('the Marketplace page has absolute links, or none', () => {
  const source = read('MARKETPLACE.md');
  expect(linksIn(marketplacePage(source, undefined))).toEqual([]);
  expect(linksIn(marketplacePage(source, 'https://example.com/files'))).toEqual(
    linksIn(source).map((link) => `https://example.com/files/${link}`),
  );
});
