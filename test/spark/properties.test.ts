import { join } from 'node:path';
import { execa } from 'execa';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { sparkDistribution } from '../../scripts/installs';
import { parseProperties } from '../../src/project/config/properties';
import { scratchFolder } from '../support/scratch';
import { QUICK_START } from '../support/quick-jvm';

/** Prints, for each numbered file, what Spark reads from it. */
const ORACLE = `public class Oracle {
  public static void main(String[] args) throws Exception {
    for (int i = 0; i < Integer.parseInt(args[0]); i++) {
      java.util.Map<String, String> read = new java.util.HashMap<>();
      try {
        var pairs = org.apache.spark.util.Utils.getPropertiesFromFile(i + ".conf").iterator();
        while (pairs.hasNext()) { var pair = pairs.next(); read.put(pair._1(), pair._2()); }
      } catch (IllegalArgumentException badEscape) { read = null; }
      System.out.write(new com.fasterxml.jackson.databind.ObjectMapper().writeValueAsBytes(read));
      System.out.println();
    }
  }
}`;

function read(text) {
  try {
    return Object.fromEntries(parseProperties(text).map(({ key, value }) => [key, value]));
  } catch {
    return null;
  }
}

test('random properties files are read as Spark itself reads them', async () => {
  const unit = fc.constantFrom(
    ...'ab0tn=:#! \t\f\v\\\\\\\n\n\ré😀',
    '\r\n',
    '\\u00',
    '20',
    '\\u000a',
    '\\\n',
  );
  const texts = fc.sample(fc.string({ unit, maxLength: 24, size: 'max' }), { seed: 8, numRuns: 5000 });
  const files = Object.fromEntries(texts.map((text, index) => [`${index}.conf`, text]));
  const cwd = scratchFolder(onTestFinished, { ...files, 'Oracle.java': ORACLE });
  const jars = join(sparkDistribution('4.0.1'), 'jars', '*');
  const args = [QUICK_START, '-cp', jars, 'Oracle.java', String(texts.length)];
  const { stdout } = await execa('java', args, { cwd });
  const answers = stdout.split('\n').map((line, index) => [texts[index], JSON.parse(line)]);
  expect(texts.map((text) => [text, read(text)])).toEqual(answers);
});
