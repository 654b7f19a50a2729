import { expect, onTestFinished, test } from 'vitest';
import { FLOODING_JOB } from '../editor/support/projects';
import { eventually } from '../editor/support/workbench';
import { scratchFolder } from '../support/scratch';
import { copyExample } from '../support/spark-projects';
import { openInEditor } from './support/editor';

const SLOW_BLOCKS = `package com.example;
class Slow {
  static String line(int i) {
    java.util.concurrent.locks.LockSupport.parkNanos(600_000_000L);
    return ("\\u2192".repeat(99) + "\\n").repeat(9000) + "block " + i;
  }
}`;

test('a million lines, and more than the channel holds, leave the window working', async () => {
  const folder = scratchFolder(onTestFinished, {
    'src/main/java/com/example/Floods.java': FLOODING_JOB,
    'src/main/java/com/example/Slow.java': SLOW_BLOCKS,
  });
  const { window } = await openInEditor(copyExample('java', folder));
  await window.row('Jobs', 'Floods').click();
  await window.lens('Run jar').waitFor();
  await window.command('Sparkloop: Run with Arguments');
  await window.answer('Arguments for Floods', '1000000 "Zürich → row"');
  await eventually(() => window.output()).toMatch(/Zürich → row 1000000\n.*FINISHED/);

  // These blocks come slowly enough that each is shown, which takes the channel past its 30 MB.
  await window.typeOver('args[1] + " " + i', 'Slow.line(i)');
  await eventually(() => window.editorText()).toContain('Slow.line(i)');
  await window.command('Sparkloop: Run with Arguments');
  await window.answer('Arguments for Floods', '14');
  await eventually(() => window.output()).toMatch(/block 14\n.*FINISHED/);
  expect(await window.editorHasFocus()).toBe(true);
});
