import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { parse } from 'jsonc-parser';
import { expect, onTestFinished, test } from 'vitest';
import { readConfig } from '../../../src/project/config/read';
import { substitute } from '../../../src/project/config/variables';
import { shellQuote, shellWords } from '../../../src/project/import/shell-words';
import { JobFinder } from '../../../src/project/jobs/job-finder';
import { onTarget } from '../../../src/project/jobs/target-options';
import { planImport } from '../../../src/runs/convert/import-job';
import { cliFor } from '../../support/cli';
import { failureOf } from '../../support/failure';
import { scratchFolder } from '../../support/scratch';

async function imported(line, files = {}) {
  const root = scratchFolder(onTestFinished, { 'pom.xml': '', ...files });
  const planned = await planImport(root, root, shellWords(line));
  return { ...parse(planned.edit(files['sparkloop.json'] ?? '')), ...planned };
}

test('any text survives quoting, for a real shell and for the import', () => {
  const word = fc.string({
    unit: fc.constantFrom(...'a \'"\\$`{}#;|\n é', '${env:X}', '${workspaceFolder}', '$$'),
  });
  fc.assert(
    fc.property(fc.array(word, { minLength: 1 }), (words) => {
      const line = words.map(shellQuote).join(' \\\n ');
      expect(
        execFileSync('sh', ['-c', `printf '%s\\0' ${line}`], { encoding: 'utf8' })
          .split('\0')
          .slice(0, -1),
      ).toEqual(words);
      expect(substitute(shellWords(`run ${line}`), '/root', { X: 'set' }, [])).toEqual(['run', ...words]);
    }),
    { seed: 20261221, numRuns: 200 },
  );
});

test('a spark-submit line becomes a job, in any of its spellings', async () => {
  const { jobs, notes } = await imported(
    `$ TZ=UTC $SPARK_HOME/bin/spark-submit --conf spark.master=local --master=yarn-cluster \\\r
      --class com.acme.Daily -c "spark.a=b \\"c\\"" --conf spark.db.password=hunter2 --driver-java-options '-Da=$b' ^
      --files conf/a.conf,hdfs:///b --packages g:a:1 --supervise -v --proxy-user me \\
      target/etl-1.jar --conf "$DAY" two\\ words | tee log # a comment`,
  );
  expect(jobs.Daily).toEqual({
    mainClass: 'com.acme.Daily',
    args: ['--conf', '${env:DAY}', 'two words'],
    conf: {
      'spark.master': 'yarn',
      'spark.submit.deployMode': 'cluster',
      'spark.a': 'b "c"',
      'spark.db.password': '${env:SPARK_DB_PASSWORD_1}',
      'spark.driver.extraJavaOptions': '-Da=$b',
      'spark.driver.supervise': 'true',
    },
    files: ['conf/a.conf', 'hdfs:///b'],
    packages: ['g:a:1'],
    env: { TZ: 'UTC' },
  });
  expect(notes.join('\n')).toMatch(/--proxy-user[^]*from the sources[^]*SPARK_DB_PASSWORD_1/);
});

test('snappy-job.sh and a Libra curl bring their targets, and reuse one that is there', async () => {
  const snappy = await imported(
    `snappy-job.sh submit --lead lead:8090 --app-name count --class a.Count --app-jar lib/a.jar --stream --batch-interval 500 --conf 'url="x:1,2",n=2'`,
    { 'sparkloop.json': '{"targets": {"mine": {"type": "jobserver", "url": "http://lead:8090"}}}' },
  );
  expect(snappy.jobs.count).toEqual({
    mainClass: 'a.Count',
    jar: 'lib/a.jar',
    conf: { url: 'x:1,2', n: '2' },
    batchInterval: 500,
    target: 'mine',
  });

  const curl = (body) =>
    imported(
      `curl -X POST https://h/x/api/v1/sessions/default/statements -H 'Authorization: Bearer abc' -d '${body}'`,
    );
  const jar = await curl(
    '{"kind": "jar", "filePath": "jars/e.jar",\n"mainClass": "a.E", "args": [1], "sparkConfig": {"spark.executor.cores": 2}}',
  );
  expect(jar.jobs.E).toEqual({
    mainClass: 'a.E',
    mode: 'jar',
    args: ['1'],
    conf: { 'spark.executor.cores': '2' },
    target: 'libra',
  });
  expect(jar.targets.libra).toEqual({
    type: 'libra',
    url: 'https://h/x',
    staging: { serverJar: 'jars/e.jar' },
  });
  expect(await curl('{"code": "select 1"}')).toMatchObject({
    jobs: { sql: { file: 'sql.sql' } },
    script: { text: 'select 1' },
  });
});

test.each([
  ['spark-submit --class A a.jar $(touch pwned)', 'only a shell can work out'],
  ['spark-submit --class A a.jar "`id`"', 'only a shell can work out'],
  ['spark-submit --class A "a.jar', 'A quote is not closed'],
  ['spark-submit --clas A a.jar', 'Did you mean --class'],
  ['spark-submit --class A', 'names no jar'],
  ['java -jar a.jar', 'not a command that can be imported'],
  ['curl http://h/api/v1/sessions/default/statements -d @body.json', 'no JSON body'],
])('%s is refused', async (line, words) => {
  const { message, remedy } = await failureOf(imported(line));
  expect(`${message} ${remedy}`).toContain(words);
});

test("the CLI keeps the file's comments, line ends and encoding", async () => {
  const before = Buffer.from('\uFEFF{\r\n\t// é stays\r\n\t"jobs": {},\r\n}\r\n', 'utf16le');
  const cli = cliFor(scratchFolder(onTestFinished, { 'sparkloop.json': before }), onTestFinished);
  const line = ['import', '--name', 'py', '--', 'spark-submit', 'job.py', '${env:HOME}'];
  expect((await cli(line)).exitCode).toBe(0);
  expect(readFileSync(join(cli.root, 'sparkloop.json'), 'utf16le')).toMatch(
    /^\uFEFF\{\r\n\t\/\/ é stays\r\n\t"jobs": \{\r\n\t\t"py"/,
  );
  expect((await readConfig(cli.root)).jobs.py.args).toEqual(['${env:HOME}']);
  expect((await cli(line)).stderr).toContain('There is a job called py already');
});

test('variables come from the caller, defaults lie under the target, and an unset variable spoils one job', async () => {
  const config = {
    defaults: { timeout: 9, conf: { a: 'default', b: 'default', c: 'default' } },
    jobs: {
      good: { mainClass: 'a.A', args: ['${workspaceFolder}/${env:DAY}', '${other}'], conf: { c: 'job' } },
      bad: { mainClass: 'a.A', args: ['${env:NOT_SET}'] },
    },
    targets: { far: { type: 'libra', url: '${env:NOT_SET}' } },
  };
  const root = scratchFolder(onTestFinished, {
    'pom.xml': '',
    'sparkloop.json': JSON.stringify(config, undefined, 1),
  });
  const resolve = (name) => new JobFinder(root).resolve(name, {}, { DAY: 'monday' });
  expect(
    onTarget(await resolve('good'), { type: 'livy', conf: { b: 'target', c: 'target' } }).options,
  ).toEqual({
    timeout: 9,
    args: [`${root}/monday`, '${other}'],
    conf: { a: 'default', b: 'target', c: 'job' },
  });
  expect(await failureOf(resolve('bad'))).toMatchObject({
    message: 'The environment variable NOT_SET is not set.',
    location: { line: 24 },
  });
});

test.for([
  ['pom.xml', 'app/target/a.jar', true],
  ['pom.xml', 'target/libs/a.jar', false],
  ['build.sbt', 'target/scala-2.13/a.jar', true],
  ['build.gradle', 'build/libs/a.jar', true],
  ['build.gradle', 'bin/a.jar', false],
])("beside %s, whether %s is the project's own build is %s", async ([buildFile, jar, isOwn]) => {
  const root = scratchFolder(onTestFinished, { [buildFile]: '' });
  const { edit } = await planImport(root, root, shellWords(`spark-submit --class A ${jar}`));
  expect(parse(edit('')).jobs.A.jar).toBe(isOwn ? undefined : jar);
});
