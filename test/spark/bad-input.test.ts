import { expect, onTestFinished, test } from 'vitest';
import { cliFor } from '../support/cli';
import { aggregator, dependency, pom } from '../support/maven';
import { scratchFolder } from '../support/scratch';
import { javaJob, javaPom } from '../support/spark-projects';

const project = { 'pom.xml': javaPom([]), ...javaJob('Daily', '') };
const missingJar = dependency('no.such:thing:1');

// This is all of Spark that Spark Connect's client brings. A snapshot has no distribution to supply the rest.
const API = 'repository/org/apache/spark/spark-sql-api_2.13/4.0.1-SNAPSHOT/spark-sql-api_2.13-4.0.1-SNAPSHOT';
const withoutCore = {
  ...project,
  'pom.xml': javaPom([dependency('org.apache.spark:spark-sql-api_2.13:4.0.1-SNAPSHOT')]),
  '.mvn/maven.config': '--offline\n-Dmaven.repo.local=repository',
  [`${API}.pom`]: pom({ name: 'spark-sql-api_2.13' }),
  [`${API}.jar`]: 'PK\x05\x06'.padEnd(22, '\0'),
};

test.each([
  ['no pom', {}, ['run'], {}, 2, /no pom\.xml[^]*sparkloop new/],
  ['no pom, for jobs', {}, ['jobs'], {}, 2, /no pom\.xml/],
  ['no Spark', project, ['run'], {}, 1, /does not depend on Spark[^]*spark-sql/],
  ['a Spark with no core', withoutCore, ['run'], {}, 1, /needs spark-core[^]*spark-sql_2\.13:4\.0\.1/],
  [
    'no Maven',
    project,
    ['run'],
    { PATH: '', MAVEN_HOME: undefined, M2_HOME: undefined },
    1,
    /Maven[^]*[Ii]nstall/,
  ],
  [
    'an unresolvable dependency',
    { ...project, 'pom.xml': javaPom([missingJar]), '.mvn/maven.config': '--offline' },
    ['run'],
    {},
    1,
    /no\.such:thing/,
  ],
  [
    'a jar that is not there',
    project,
    ['run', '--jar', 'gone.jar'],
    {},
    2,
    /gone\.jar was not found[^]*build the jar first/,
  ],
  ['a misspelt class', project, ['run', 'Daly'], {}, 2, /Daly was not found[^]*Daily/],
  [
    'a broken sparkloop.json',
    { ...project, 'sparkloop.json': '{\n"jobs": {\n"a" 1}}' },
    ['run'],
    {},
    1,
    /sparkloop\.json:3:/,
  ],
  ['an unknown target', project, ['run', '--target', 'locl'], {}, 2, /no target called locl[^]*local/],
  ['an unknown flag', project, ['run', '--mod', 'jar'], {}, 2, /Did you mean --mode/],
  ['a setting with no value', project, ['run', '--conf', 'spark.x'], {}, 2, /Write it as in/],
  ['an unknown run', project, ['logs', '7'], {}, 2, /no run 7[^]*sparkloop runs/],
])('%s gets one message with its remedy', async (_, files, args, env, exitCode, message) => {
  const cli = cliFor(scratchFolder(onTestFinished, files), onTestFinished);
  const result = await cli(args, { env });
  expect(result.stderr).toMatch(message);
  expect(result.stderr).not.toMatch(/^\s+at /m);
  expect(result).toMatchObject({ exitCode, stdout: '' });
});

test('doctor states once a problem that two modules have', async () => {
  const cli = cliFor(scratchFolder(onTestFinished), onTestFinished);
  cli.write({
    'pom.xml': aggregator('one', 'two'),
    'one/pom.xml': pom({ name: 'one', dependencies: missingJar }),
    'two/pom.xml': pom({ name: 'two', dependencies: missingJar }),
    '.mvn/maven.config': '--offline',
  });
  const { stdout, exitCode } = await cli(['doctor']);
  expect(stdout.match(/PROBLEM.*/g)).toEqual([expect.stringContaining('no.such:thing')]);
  expect(stdout).toContain('test:two, with the same problem as test:one');
  expect(exitCode).toBe(1);
});
