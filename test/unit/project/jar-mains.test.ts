import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { declaresMain } from '../../../src/project/discovery/class-file';
import { mainsInJar } from '../../../src/project/discovery/jar-mains';
import { classFile, writeJar } from '../../support/jars';
import { scratchFolder } from '../../support/scratch';

const jar = join(scratchFolder(afterAll), 'job.jar');

test("a fat jar's mains are its own public static ones", async () => {
  await writeJar(jar, {
    'META-INF/MANIFEST.MF': 'Main-Class: a.Job\n',
    'a/Job$Inner.class': classFile({ descriptor: '([Ljava/lang/String;)J' }),
    'a/Job.class': classFile(),
    'a/Job$.class': classFile({ flags: 0x1 }),
    'a/Hidden.class': classFile({ flags: 0x8 }),
    'a/Other.class': classFile({ name: 'run' }),
    'a/shaded/x/Tool.class': classFile(),
    'org/apache/avro/Tool.class': classFile(),
    'META-INF/versions/11/a/Job.class': classFile(),
  });
  expect(await mainsInJar(jar)).toEqual({ manifest: 'a.Job', classes: ['a.Job', 'a.Job$Inner'] });
});

test("a jar that lies wholly in a library's package keeps its mains", async () => {
  await writeJar(jar, { 'org/apache/hudi/Job.class': classFile() });
  expect(await mainsInJar(jar)).toEqual({ manifest: undefined, classes: ['org.apache.hudi.Job'] });
});

test('a damaged class file gives an answer, not an exception', () => {
  fc.assert(
    fc.property(fc.nat(classFile().length - 1), fc.nat(255), fc.nat(20), (at, byte, cut) => {
      const bytes = classFile().fill(byte, at, at + 1);
      expect(declaresMain(bytes.subarray(0, bytes.length - cut))).toBeTypeOf('boolean');
    }),
    { seed: 2, numRuns: 2000 },
  );
});
