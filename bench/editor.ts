import { statSync } from 'node:fs';
import { join } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import type { Page } from 'playwright-core';
import { startCodeServer } from '../test/editor/support/code-server';
import type { Baseline } from './baseline';
import type { Bench } from './bench';
import { untilQuiet } from './quiet';
import { median, repeat, report, reportFigure } from './stats';

const SAVES = 10;
const TURNS_TO_SETTLE = 20;
/** A browser with no graphics card is never quite idle. */
const IDLE_WINDOW_SHARE = 0.25;

/** The packaged extension in real VS Code, whose window is a browser on the same cores as Spark. */
export async function measureEditor(bench: Bench, { turns: baseline }: Baseline): Promise<void> {
  const vsix = join(bench.root, '../sparkloop.vsix');
  await createVSIX({ cwd: join(__dirname, '..'), packagePath: vsix });
  reportFigure('VSIX', `${(statSync(vsix).size / 2 ** 20).toFixed(2)} MB`);
  await bench.cli('shutdown');
  const server = await startCodeServer(join(bench.root, '../editor'), { vsix, env: bench.env });
  try {
    const page = await server.openPage({ folder: bench.root });
    page.setDefaultTimeout(120_000);
    await page.locator('.activitybar [aria-label^="Sparkloop"]').first().waitFor();
    await pick(page, `Small.${bench.language}`);
    await page.locator('.codelens-decoration a').getByText('Run on Save: off').first().click();
    await untilQuiet(4, IDLE_WINDOW_SHARE);
    report('First save in VS Code, once it has warmed', [await timeSave(bench, page)], baseline);

    await repeat(TURNS_TO_SETTLE, () => bench.timeEdit());
    const [saves, commands]: [number[], number[]] = [[], []];
    for (let turn = 0; turn < SAVES; turn++) {
      await untilQuiet(1, IDLE_WINDOW_SHARE);
      saves.push(await timeSave(bench, page));
      await untilQuiet(1, IDLE_WINDOW_SHARE);
      commands.push(await bench.timeEdit());
    }
    report('Ctrl+S to the last line, a second after typing', saves, baseline);
    report('  the CLI, in turns with it', commands, baseline);
    reportFigure('  the difference', `${Math.round(median(saves) - median(commands))} ms`);

    await pick(page, '>Developer: Show Running Extensions');
    const row = await page
      .locator('.runtime-extensions-editor .monaco-list-row', { hasText: 'Sparkloop' })
      .textContent();
    reportFigure(
      'Activation, as VS Code counts it',
      `${/Activation: (\d+)ms/.exec(row ?? '')?.[1] ?? 'no'} ms`,
    );
  } finally {
    await server.stop();
  }
}

async function pick(page: Page, text: string): Promise<void> {
  await page.keyboard.press('F1');
  await page.locator('.quick-input-box input').fill(text);
  await page
    .locator('.quick-input-list .monaco-list-row', { hasText: text.replace('>', '') })
    .first()
    .click();
}

/** Both ends are timed inside the window. */
async function timeSave(bench: Bench, page: Page): Promise<number> {
  const old = bench.word;
  await page.keyboard.press('Control+1');
  await page.keyboard.press('Control+End');
  await page.locator('.part.editor .view-line', { hasText: `"${old}` }).waitFor();
  await page.keyboard.press('Control+f');
  await page
    .locator('.part.editor .find-widget.visible')
    .getByRole('textbox', { name: 'Find', exact: true })
    .fill(old);
  await page.locator('.part.editor .matchesCount', { hasText: /^1 of 1/ }).waitFor();
  await page.locator('.part.editor .find-widget.visible .codicon-widget-close').click();

  await page.keyboard.insertText(bench.nextWord());
  await untilQuiet(1, IDLE_WINDOW_SHARE);
  await page.evaluate(`window.timing = new Promise((resolve) => {
    let start;
    addEventListener('keydown', (event) => { if (event.key === 's') start = performance.now(); }, true);
    const observer = new MutationObserver(() => {
      if (!document.querySelector('.part.panel .view-lines')?.textContent.includes('${bench.word}\\u00a05')) return;
      observer.disconnect();
      resolve(performance.now() - start);
    });
    observer.observe(document.body, { childList: true, subtree: true });
  }); 0`);
  await page.keyboard.press('Control+s');
  return Number(await page.evaluate('window.timing'));
}
