import { expect } from 'vitest';
import { eventually } from './workbench';

/** In the Java example: a test goes red and green with saves, and a run with coverage marks the lines. */
export async function goFromRedToGreen(window) {
  const { page } = window;
  const row = (text) => page.locator('.test-explorer .monaco-list-row', { hasText: text }).first();
  const stateOf = async (text) => (await row(text).getAttribute('aria-label')) ?? '';

  await window.open('SalesReportTest.java');
  await window.typeOver('of(2, 5)', 'of(2, 7)');
  await page.locator('.testing-run-glyph').nth(1).click();
  await window.command('Testing: Focus on Test Explorer View');
  await eventually(() => stateOf('sales')).toContain('Failed');
  await page.getByText('[2, 5] != [2, 7]').click();
  await eventually(() => window.linesIn('.test-output-peek .editor.modified')).toContain('[2, 5]');
  expect(await window.linesIn('.test-output-peek')).toContain('[2, 7]');
  await window.screenshot('a red test');

  await page.locator('.test-output-peek .codicon-close').click();
  await row('sales').hover();
  await row('sales')
    .getByRole('checkbox', { name: /Continuous Run/ })
    .or(row('sales').getByRole('button', { name: /Continuous Run/ }))
    .click();
  await window.typeOver('of(2, 7)', 'of(2, 5)');
  await window.save();
  await eventually(() => stateOf('sales')).toContain('Passed');
  await window.screenshot('a green test');
  await window.command('Test: Stop Continuous Run');

  await window.command('Test: Run All Tests with Coverage');
  await page
    .locator('.monaco-list-row', { hasText: /SalesReport\.java/ })
    .first()
    .click();
  await page.locator('.coverage-deco-gutter.coverage-deco-miss').first().waitFor();
  await window.screenshot('coverage');
}
