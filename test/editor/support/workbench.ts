import { join } from 'node:path';
import { expect } from 'vitest';
import { repositoryRoot } from '../../support/scratch';

/** This only ends a hang: a first Maven download must fit in it. */
const PATIENCE = { timeout: 5 * 60_000, interval: 300 };

export const eventually = (read) => expect.poll(read, PATIENCE);

/** A VS Code window, as a user works it. */
export class Workbench {
  constructor(readonly page) {
    page.setDefaultTimeout(90_000);
  }

  async ready() {
    await this.page.locator('.monaco-workbench .activitybar [aria-label^="Sparkloop"]').first().waitFor();
    return this;
  }

  async command(title) {
    await this.quickOpen(`>${title}`, title);
  }

  /** A view that takes the focus closes the box, so it is opened until it has shown the label. */
  async quickOpen(text, label) {
    const attempt = { timeout: 5000 };
    const row = this.page.locator('.quick-input-list .monaco-list-row', { hasText: label }).first();
    const show = async () => {
      await this.page.keyboard.press('F1');
      await this.page.locator('.quick-input-box input').fill(text, attempt);
      await row.waitFor(attempt);
    };
    await eventually(() => show().catch(String)).toBeUndefined();
    await row.click();
  }

  async pick(label) {
    await this.page.locator('.quick-input-list .monaco-list-row', { hasText: label }).first().click();
  }

  async answer(prompt, text) {
    await this.page.locator('.quick-input-widget', { hasText: prompt }).waitFor();
    await this.page.locator('.quick-input-box input').fill(text);
    await this.page.keyboard.press('Enter');
  }

  async open(name) {
    await this.quickOpen(name, name);
    await eventually(() => this.editorHasFocus()).toBe(true);
  }

  webview() {
    return this.page.frameLocator('iframe.webview:visible').frameLocator('#active-frame');
  }

  /** The texts that decorations put after the lines in sight, from the top. */
  inlineMarks() {
    return this.page.locator('.part.editor .view-line [class*="ced-"]').evaluateAll((marks) =>
      marks
        .sort((a, b) => a.getBoundingClientRect().top - b.getBoundingClientRect().top)
        .map((mark) => getComputedStyle(mark, '::after').content)
        .filter((content) => content !== 'none'),
    );
  }

  async showViews() {
    if (await this.view('Jobs').isVisible()) return;
    await this.page.locator('.activitybar a[aria-label^="Sparkloop"]').click();
  }

  view(name) {
    return this.page.locator('.sidebar .pane', { has: this.page.locator(`.title:text-is("${name}")`) });
  }

  row(view, text) {
    return this.view(view).locator('.monaco-list-row', { hasText: text }).first();
  }

  /** A row shows its buttons only under the pointer, so the pointer follows a row that a run's end has moved. */
  async rowAction(view, text, action) {
    const row = this.row(view, text);
    // A command's key follows its name.
    const name = new RegExp(`^${action}(?: \\(|$)`);
    const button = row.getByRole('button', { name });
    const reach = async () => {
      await row.hover();
      await button.hover({ timeout: 3000 });
    };
    await eventually(() => reach().catch(String)).toBeUndefined();
    await button.click();
  }

  lens(title) {
    return this.page.locator('.codelens-decoration a').getByText(title, { exact: true });
  }

  get statusItem() {
    return this.page.locator('[id="sparkloop.sparkloop.status"]');
  }

  /** Finds the text in the active editor and types over it. */
  async typeOver(text, replacement) {
    // A view that is still opening can take the focus at any step, and selecting does no harm twice.
    await eventually(() => this.select(text).catch(String)).toBe(true);
    await this.page.keyboard.type(replacement);
  }

  async select(text) {
    const { keyboard } = this.page;
    const attempt = { timeout: 5000 };
    await keyboard.press('Control+1');
    await expect.poll(() => this.editorHasFocus(), attempt).toBe(true);
    await keyboard.press('Control+Home');
    await keyboard.press('Control+f');
    const find = this.page.locator('.part.editor .find-widget.visible');
    await find.getByRole('textbox', { name: 'Find', exact: true }).fill(text, attempt);
    await find.locator('.matchesCount', { hasText: /^1 of/ }).waitFor(attempt);
    // Escape would go to a notification or a hover, if one happened to be on show.
    await find.locator('.codicon-widget-close').click(attempt);
    await find.waitFor({ state: 'hidden', ...attempt });
    return this.editorHasFocus();
  }

  save() {
    return this.page.keyboard.press('Control+s');
  }

  editorHasFocus() {
    return this.page.evaluate(() => document.activeElement.closest('.part.editor .monaco-editor') !== null);
  }

  /** The lines that are in sight. */
  output() {
    return this.linesIn('.part.panel');
  }

  editorText() {
    return this.linesIn('.part.editor');
  }

  linesIn(part) {
    return this.page.locator(`${part} .view-line`).evaluateAll((lines) =>
      lines
        .sort((a, b) => a.offsetTop - b.offsetTop)
        .map((line) => line.textContent.replaceAll('\u00a0', ' '))
        .join('\n'),
    );
  }

  async problems() {
    return (await this.page.locator('.markers-panel .monaco-list-row').allTextContents()).join('\n');
  }

  async screenshot(name) {
    await this.page.screenshot({
      path: join(repositoryRoot, 'test-results', `${name.replace(/\W+/g, '-')}.png`),
    });
  }
}
