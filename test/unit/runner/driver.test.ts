import fc from 'fast-check';
import { expect, test } from 'vitest';
import { reuseKey } from '../../../src/runner/local/driver';
import { quoteOption, splitOptions } from '../../../src/common/java-options';
import { submissionFor } from '../../../src/runner/local/submission';

const driver = {
  jdk: { home: '/jdk' },
  spark: { classpath: ['/a.jar'] },
  provided: [],
  moduleFlags: [],
  conf: {},
  cwd: '/p',
  env: {},
};

test.each([
  [{ env: { TERM: 'xterm', VSCODE_PID: '1', PWD: '/x', SPARKLOOP_HOME: '/h', MY_FLAG: '1' } }, true],
  [{ conf: { 'spark.sql.shuffle.partitions': '2', 'spark.master': 'local[1]' } }, true],
  [{ env: { TZ: 'Asia/Tokyo' } }, false],
  [{ env: { AWS_PROFILE: 'prod' } }, false],
  [{ env: { HADOOP_CONF_DIR: '/etc/hadoop' } }, false],
  [{ env: { JAVA_TOOL_OPTIONS: '-Dx=1' } }, false],
  [{ conf: { 'spark.driver.memory': '2g' } }, false],
  [{ conf: { 'spark.driver.extraJavaOptions': '-Dx=1' } }, false],
  [{ provided: ['/b.jar'] }, false],
  [{ cwd: '/other' }, false],
  [{ jdk: { home: '/other' } }, false],
])('%j can share a JVM: %s', (change, canShare) => {
  expect(reuseKey({ ...driver, ...change }) === reuseKey(driver)).toBe(canShare);
});

test("Java options split as Spark's launcher splits them", () => {
  expect(splitOptions(`-Da="b c"  -Dd='e\\f' g\\ h`)).toEqual(['-Da=b c', '-Dd=e\\f', 'g h']);
  fc.assert(
    fc.property(
      fc.array(fc.string()),
      (options) => void expect(splitOptions(options.map(quoteOption).join(' '))).toEqual(options),
    ),
    { seed: 1 },
  );
});

test.skipIf(process.platform === 'win32')(
  'paths survive the lists of spark-submit, and a setting joins its flag',
  () => {
    const job = {
      program: { kind: 'class', mainClass: 'a.B' },
      options: { files: ['/d/in.conf#app.conf'], args: ['--x'] },
    };
    const build = { jar: '/my jobs/a.jar', libraries: ['/a,b/lib.jar'] };
    expect(
      submissionFor({ job }, { ...driver, conf: { 'spark.jars': 's3a://b/c.jar' } }, build).arguments,
    ).toEqual([
      ...['--conf', 'spark.jars=s3a://b/c.jar', '--jars', 'file:///a%2Cb/lib.jar,s3a://b/c.jar'],
      ...['--files', 'file:///d/in.conf#app.conf', '--class', 'a.B', 'file:///my%20jobs/a.jar', '--x'],
    ]);
  },
);
