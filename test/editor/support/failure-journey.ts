import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { writeFiles } from '../../support/scratch';
import { eventually } from './workbench';

const STREAM = `package com.example;

import org.apache.spark.sql.*;

public class Visits {
  public static void main(String[] args) throws Exception {
    SparkSession spark = SparkSession.builder().config("spark.sql.shuffle.partitions", "1").getOrCreate();
    String city = "city";
    String page = "page";
    spark.readStream().schema("city string, page string").csv("visits")
        .groupBy(city, page).count()
        .writeStream().format("noop").outputMode("update").option("checkpointLocation", "state/visits")
        .trigger(org.apache.spark.sql.streaming.Trigger.AvailableNow()).start().awaitTermination();
  }
}
`;

/** A stream is changed so that it no longer fits its checkpoint. It runs in a window that another test opened. */
export async function breakAndResetStream(window, project) {
  const { page } = window;
  const follow = async (part, text) => {
    // Under the pointer and the modifier key, the editor draws a link again with the second class.
    const links = `${part} .view-line :is(.detected-link, .detected-link-active)`;
    const link = page.locator(links, { hasText: text }).last();
    await link.click({ modifiers: ['ControlOrMeta'] });
  };
  const run = async (ending) => {
    await window.lens('Run jar-class').click();
    await eventually(() => window.output()).toContain(ending);
  };
  writeFiles(project, { 'src/main/java/com/example/Visits.java': STREAM, 'visits/0.csv': 'Oslo,home\n' });
  await window.row('Jobs', 'Visits').click();
  await eventually(() => window.editorText()).toContain('class Visits');
  await run('Visits: FINISHED');
  await window.row('Jobs', /state\/visits.*batch 0 committed$/).click();
  await window.row('Jobs', /State 0.*aggregation/).click();
  await window.row('Jobs', /Key.*city: string, page: string/).waitFor();

  await window.typeOver('city, page', 'page, city');
  await run('Visits: FAILED');
  expect(await window.output()).not.toContain('at org.apache.spark');
  await window.screenshot('a query that does not fit its checkpoint');

  await follow('.part.panel', /Checkpoint\serrors/);
  const manual = page.frameLocator('iframe.webview').frameLocator('#active-frame');
  const heading = manual.getByRole('heading', { name: 'Checkpoint errors' });
  await heading.waitFor();
  await eventually(() =>
    heading.evaluate((element) => Math.abs(element.getBoundingClientRect().top)),
  ).toBeLessThan(5);
  await window.screenshot('the troubleshooting page');
  await follow('.part.panel', /Visits\.java:13/);
  await page.getByText('Ln 13, Col 1').waitFor();
  await eventually(() => window.editorText()).toContain('class Visits');
  await window.command('View: Toggle Maximized Panel');
  await eventually(() => window.output()).toContain('show the full trace');
  await window.screenshot('a folded trace');
  await follow('.part.panel', /full\strace/);
  await eventually(() => window.editorText()).toContain('at org.apache.spark');
  await window.screenshot('a full trace');

  await window.rowAction('Jobs', 'state/visits', 'Reset Checkpoint');
  const dialog = page.locator('.monaco-dialog-box', { hasText: 'Reset the checkpoint' });
  await dialog.waitFor();
  await window.screenshot('the question before a reset');
  await dialog.getByRole('button', { name: 'Reset' }).click();
  await window.row('Jobs', /state\/visits.*reset/).waitFor();
  expect(existsSync(join(project, 'state/visits'))).toBe(false);
  await window.rowAction('Jobs', 'state/visits', 'Restore Checkpoint');
  await window.row('Jobs', /state\/visits.*batch 0 committed/).waitFor();
  await window.row('Jobs', /state\/visits.*batch 0 committed/).click();

  await window.row('Jobs', /^Visits/).click();
  await eventually(() => window.editorText()).toContain('class Visits');
  await window.typeOver('page, city', 'city, page');
  await run('Visits: FINISHED');
}
