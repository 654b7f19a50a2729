import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { listEntries, readEntries } from '../../../src/common/jar';
import { readManifest } from '../../support/manifest';
import { failureOf } from '../../support/failure';
import { writeJar } from '../../support/jars';
import { scratchFolder } from '../../support/scratch';

const folder = scratchFolder(afterAll, { 'text.jar': 'Not found', 'empty.jar': '' });

test.each([{ compress: true }, { compress: false }, { forceZip64Format: true }])(
  'entries are read whole: %o',
  async (options) => {
    const files = {
      'a/é.txt': Buffer.from('one'),
      empty: Buffer.alloc(0),
      large: randomBytes(700_000),
      last: Buffer.from('two'),
    };
    const jar = await writeJar(join(folder, 'a.jar'), { 'a/': '', ...files }, options);
    expect(await listEntries(jar)).toEqual(Object.keys(files));
    const read = await readEntries(jar, (name) => name !== 'last');
    expect([...read].map(([name, bytes]) => [name, bytes.equals(files[name])])).toEqual([
      ['a/é.txt', true],
      ['empty', true],
      ['large', true],
    ]);
  },
);

test('a manifest is unwrapped, also within a character, and ends with its main section', async () => {
  const manifest = Buffer.from('main-CLASS: com.Caf\xc3\r\n \xa9 \r\nUrl: a: b\r\n\r\nName: x\r\n', 'latin1');
  const jar = await writeJar(join(folder, 'b.jar'), { 'META-INF/MANIFEST.MF': manifest });
  expect(Object.fromEntries(await readManifest(jar))).toEqual({ 'main-class': 'com.Café', url: 'a: b' });
  expect((await readManifest(await writeJar(join(folder, 'c.jar'), { a: '' }))).size).toBe(0);
});

test('what is no jar is named as such', async () => {
  const whole = readFileSync(await writeJar(join(folder, 'd.jar'), { a: 'x' }));
  writeFileSync(join(folder, 'cut.jar'), whole.subarray(0, -10));
  for (const name of ['text.jar', 'empty.jar', 'cut.jar', '.']) {
    expect((await failureOf(listEntries(join(folder, name)))).message).toContain('is not a jar');
  }
  expect((await failureOf(listEntries(join(folder, 'none.jar')))).message).toContain('was not found');
});

test('an entry past the limit is refused', async () => {
  const jar = await writeJar(join(folder, 'e.jar'), { huge: Buffer.alloc(2 ** 26 + 1) });
  expect((await failureOf(readEntries(jar, () => true))).message).toContain('limit of 64 MB');
});
