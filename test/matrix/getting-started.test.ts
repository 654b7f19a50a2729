import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, test } from 'vitest';
import { createProject } from '../../src/project/scaffold';
import { eventually } from '../editor/support/workbench';
import { sbtEnv } from '../support/build-tools';
import { blockIn } from '../support/manual';
import { scratchFolder } from '../support/scratch';
import { openInEditor } from './support/editor';

const folder = scratchFolder(afterAll);

test.for([
  { tool: 'Maven', language: 'java', job: 'SalesReport', suite: 'SalesReportTest.java', cell: 'South' },
  { tool: 'sbt', language: 'scala', job: 'WeatherReport', suite: 'WeatherReportSuite.scala', cell: 'Bergen' },
])(
  'Getting started leads to an edit, a preview and a passing test, with $tool',
  async ({ tool, language, job, suite, cell }) => {
    const { root } = await createProject(join(folder, language === 'java' ? 'sales' : 'weather'), language);
    if (tool === 'sbt') {
      rmSync(join(root, 'pom.xml'));
      writeFileSync(join(root, 'build.sbt'), blockIn('docs/getting-started.md', 'scalaVersion'));
    }
    const { window } = await openInEditor(root, tool === 'sbt' ? sbtEnv() : {});
    const { page } = window;

    await window.row('Jobs', job).click();
    await window.lens('Run jar-class').click();
    await eventually(() => window.output()).toMatch(/counted: \d+[^]*FINISHED/);
    await window.lens('Run on Save: off').click();
    await window.lens('Run on Save: on').waitFor();
    await window.typeOver('counted', 'in all');
    await window.save();
    await eventually(() => window.output()).toMatch(/in all: \d+[^]*FINISHED/);
    await eventually(() => window.editorText()).not.toContain('out of date');
    await window.row('Sessions', /Spark \d.*idle/).waitFor();
    await window.screenshot(`${tool} edit`);

    await page
      .locator('.part.editor .view-line', { hasText: '.agg(' })
      .hover({ position: { x: language === 'java' ? 88 : 72, y: 8 } });
    await page.locator('.monaco-hover:visible').getByText('Preview Data').first().click();
    await window.webview().getByRole('cell', { name: cell }).waitFor();
    await page.locator('.part.editor .view-line', { hasText: '.stop(' }).click({ position: { x: 4, y: 8 } });
    await page.locator('.monaco-hover:visible').waitFor({ state: 'hidden' });
    await window.screenshot(`${tool} preview`);

    await window.command('View: Close All Editors');
    await window.open(suite);
    await page.locator('.testing-run-glyph').first().click();
    await window.command('Testing: Focus on Test Explorer View');
    await eventually(() =>
      page.locator('.test-explorer .monaco-list-row').first().getAttribute('aria-label'),
    ).toContain('Passed');
    await window.screenshot(`${tool} test`);
  },
);
