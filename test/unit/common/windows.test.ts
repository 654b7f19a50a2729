import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { mergeEnvironments } from '../../../src/common/environment';
import { readEntries } from '../../../src/common/jar';
import { jarWithManifest } from '../../../src/common/manifest-jar';
import { decodeText } from '../../../src/common/text';
import { classpathOption } from '../../../src/runner/local/driver';
import { fileUri } from '../../../src/common/uri';
import { inCodePage, throughCmd } from '../../../src/common/windows';
import { parseLastPrinted } from '../../../src/runs/failure/stack-trace';
import { scratchFolder } from '../../support/scratch';

test.each([
  ['1252', 'Jörg €', '4af672672080'],
  ['1251', 'Иван', 'c8e2e0ed'],
  ['932', '表a', '955c61'],
  ['65001', 'ö', 'c3b6'],
])('in code page %s, %s is written as Java reads it', (page, text, hex) => {
  expect(Buffer.from(inCodePage(text, page), 'latin1').toString('hex')).toBe(hex);
});

test('a file in Windows-1252 keeps the signs that Latin-1 lacks', () => {
  expect(decodeText(Buffer.from('8093e994', 'hex'))).toBe('€“é”');
});

test("Java 8 gets a class path that is too long for Windows in a jar's manifest", async () => {
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  onTestFinished(() => platform.mockRestore());
  const jars = Array.from({ length: 1500 }, (_, index) => `C:\\my jars\\${index}.jar`);
  const [, file] = classpathOption(jars, { major: 8 }, { sharedCache: scratchFolder(onTestFinished) });
  const [manifest] = (await readEntries(file, () => true)).values();
  const listed = /Class-Path: (.*)/.exec(String(manifest).replaceAll('\n ', ''))[1].split(' ');
  expect(listed).toEqual(jars.map((_, index) => `file:///C:/my%20jars/${index}.jar`));
});

test('a letter that the code page lacks is refused', () => {
  expect(() => inCodePage('Иван', '1252')).toThrow('code page 1252 has no such letter');
});

test('a batch file gets each special word in quotes, and one with % through a variable', () => {
  const { args, env } = throughCmd(
    'C:\\a b\\tool.cmd',
    ['-B', 'a&b', 'say "x"', '%PATH%', 'C:\\a b\\'],
    'C:\\',
    {},
  );
  expect(args.at(-1)).toBe(
    '""C:\\a b\\tool.cmd" -B "a&b" "say ""x""" "%SPARKLOOP_ARGUMENT_4%" "C:\\a b\\\\""',
  );
  expect(env).toEqual({ SPARKLOOP_ARGUMENT_4: '%PATH%' });
  expect(() => throughCmd('tool.cmd', ['a\nb'], 'C:\\', {})).toThrow('line break');
  expect(() => throughCmd('tool.cmd', [], '\\\\server\\share', {})).toThrow('no network path');
});

test('on Windows alone, variables whose names differ in case are one', () => {
  const merged = () =>
    mergeEnvironments({ Path: 'a', myName: 'b', Java_Home: 'c' }, { PATH: 'd', MyName: 'e' });
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('linux');
  onTestFinished(() => platform.mockRestore());
  expect(Object.keys(merged())).toHaveLength(5);
  platform.mockReturnValue('win32');
  expect(merged()).toEqual({ PATH: 'd', MyName: 'e', JAVA_HOME: 'c' });
});

test.each([
  ['c:\\my jars\\a.jar', 'file:///c:/my%20jars/a.jar'],
  ['D:/jars/a#1.jar', 'file:///D:/jars/a%231.jar'],
  ['\\\\server\\share\\a.jar', 'file:////server/share/a.jar'],
  ['/srv/my jars/a\\b.jar', 'file:///srv/my%20jars/a%5Cb.jar'],
])('%s is %s', (path, uri) => expect(fileUri(path)).toBe(uri));

test('a jar with only a manifest can be read', async () => {
  const file = join(scratchFolder(onTestFinished), 'a.jar');
  writeFileSync(file, jarWithManifest('Class-Path: a\n'));
  expect([...(await readEntries(file, () => true))].map(String)).toEqual([
    'META-INF/MANIFEST.MF,Class-Path: a\n',
  ]);
});

test('a temporary file that Spark could not delete at the end is not taken for the cause of a failure', () => {
  const stderr = [
    'java.lang.IllegalStateException: no input',
    '\tat Job.main(Job.java:3)',
    '26/01/05 10:00:00 ERROR ShutdownHookManager: Exception while deleting Spark temp dir: C:\\Temp\\spark-1',
    'java.io.IOException: Failed to delete: C:\\Temp\\spark-1\\a.jar',
    '\tat org.apache.spark.network.util.JavaUtils.deleteRecursively(JavaUtils.java:91)',
  ].join('\r\n');
  expect(parseLastPrinted(stderr, 3)).toMatchObject([{ text: 'java.lang.IllegalStateException: no input' }]);
});
