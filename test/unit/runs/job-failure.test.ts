import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { describeJobFailure } from '../../../src/runs/job-failure';
import { scratchFolder } from '../../support/scratch';

test.each(['\n', '\r\n'])(
  "the root cause is given with the project's own line, not a library's of the same file name",
  async (newline) => {
    const root = scratchFolder(onTestFinished, {
      'src/main/scala/Utils.scala': 'package com.acme\npackage etl\nobject Utils',
    });
    const stderr = [
      'WARN an earlier, handled failure',
      '\tat com.acme.etl.Utils$.early(Utils.scala:1)',
      'Exception in thread "main" org.apache.spark.SparkException: Job aborted',
      '\tat com.acme.etl.Utils$.main(Utils.scala:30)',
      'Caused by: java.lang.NumberFormatException: For input string: "x"',
      '\tat java.base/java.lang.Integer.parseInt(Integer.java:668)',
      '\tat org.apache.spark.util.Utils$.run(Utils.scala:99)',
      '\tat app//com.acme.etl.Utils$.$anonfun$parse$1(Utils.scala:12)',
    ].join(newline);
    expect(await describeJobFailure(root, stderr, 1)).toEqual({
      message: 'java.lang.NumberFormatException: For input string: "x"',
      location: { file: join(root, 'src/main/scala/Utils.scala'), line: 12 },
    });
  },
);

test('an exit with no exception gives its code', async () => {
  expect(await describeJobFailure('/nowhere', 'bye\n', 3)).toEqual({
    message: 'The job exited with code 3.',
  });
});
