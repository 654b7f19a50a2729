import { expect } from 'vitest';
import { eventually } from './workbench';

export const TOTALS_JOB = {
  'query.sql': 'select  from totals',
  'src/main/java/jobs/Totals.java': `package jobs;

import static org.apache.spark.sql.functions.*;
import org.apache.spark.sql.*;

public class Totals {
  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().getOrCreate();
    Dataset<Row> orders = spark.read().option("header", true).csv("data/orders.csv");
    Dataset<Row> totals = orders
        .withColumn("total", col("quantity").cast("int").multiply(10))
        .withColumn("item", struct(col("product"), col("price"), lit("<b>text</b>").as("note")))
        .select("id", "total", "item");
    totals.createOrReplaceTempView("totals");
    totals.write().mode("overwrite").parquet("out/totals");
  }
}
`,
};

/** In the Java example with TOTALS_JOB: columns, completion, a quick fix, a live preview, a comparison, the catalog. */
export async function lookAtData(window) {
  const { page } = window;
  const word = (text) => page.locator('.part.editor .view-line span span', { hasText: text }).first();
  const suggestions = () =>
    page.locator('.suggest-widget.visible .monaco-list-row .label-name').allTextContents();
  const cells = () => window.webview().locator('tbody tr:not([hidden]) td').allTextContents();

  await window.open('Totals.java');
  await window.lens('Run on Save: off').click();
  await window.lens('Run jar-class').click();
  await eventually(() => window.editorText()).toMatch(/multiply\(10\)\).*7 columns \+total/);
  await word('select').hover();
  const hover = page.locator('.monaco-hover:visible', { hasText: '3 columns' });
  await eventually(() => hover.innerText()).toMatch(/total\s+int[^]*-\sregion/);
  await window.screenshot('columns on hover');
  await hover.getByText('Preview Data').click();
  await eventually(cells).toContain('20');
  // A hover stays open after a click in it, and would cover the preview's buttons.
  await page.locator('.part.editor .view-line', { hasText: 'package jobs' }).click();
  await hover.waitFor({ state: 'hidden' });

  const preview = window.webview();
  await preview.getByRole('button', { name: 'Column Statistics' }).click();
  await preview.getByText('12 distinct').first().waitFor();
  await preview.getByRole('searchbox').fill('1006');
  await preview.locator('tr:not([hidden]) summary').first().click();
  expect(await preview.locator('td b').count()).toBe(0);
  await window.screenshot('a preview');

  await window.typeOver('item");', 'item.');
  await eventually(suggestions).toEqual(['product', 'price', 'note']);
  await window.screenshot('names of fields');
  await page.keyboard.type('prize");');
  await page.locator('.part.editor .squiggly-error').waitFor();
  await window.select('prize');
  await window.command('Quick Fix');
  await page.locator('.action-widget .monaco-list-row', { hasText: 'Change to "price"' }).waitFor();
  await window.screenshot('a quick fix');
  await page.keyboard.press('Enter');
  await eventually(() => window.editorText()).toContain('"item.price"');

  await window.typeOver('multiply(10)', 'multiply(12)');
  await eventually(() => window.editorText()).toContain('(out of date)');
  await window.save();
  await eventually(cells).toEqual(['1006', '48', '42.00']);
  await window.command('Sparkloop: Toggle Run on Save');

  await window.command('Preferences: Toggle between Light/Dark Themes');
  await page.locator('.monaco-workbench.vs').waitFor();
  await window.row('Jobs', 'Totals').hover();
  await window.screenshot('a preview after a save');
  await window.command('Sparkloop: Compare Data with Previous Run');
  await window.webview().getByText('Column added: price').waitFor();
  await window.webview().getByRole('button', { name: 'Match Rows by Key' }).click();
  await page.locator('.quick-input-list .monaco-list-row', { hasText: /^id/ }).click();
  await page.keyboard.press('Enter');
  await window.webview().getByText('0 added, 0 removed, 11 changed').waitFor();
  await window.screenshot('a comparison of data');

  await window.row('Sessions', 'Catalog').click();
  await window.row('Sessions', 'totals').click();
  await window.rowAction('Sessions', 'totals', 'Preview Data');
  await page.getByRole('tab', { name: 'Preview: totals' }).waitFor();
  await window.screenshot('the catalog');
  await window.command('View: Close All Editors');
  await window.open('query.sql');
  await window.typeOver('select ', 'select totals.');
  await eventually(suggestions).toEqual(['id', 'price', 'total']);
  await window.command('View: Revert and Close Editor');
}
