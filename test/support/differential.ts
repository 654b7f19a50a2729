import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { cliFor } from './cli';
import { dependency } from './maven';
import { repositoryRoot, scratchFolder } from './scratch';
import { javaPom, sparkSql } from './spark-projects';
import { filesIn, realSparkSubmit } from './spark-submit';

export const ENV = { GREETING: 'hello' };

const KRYO = 'org.apache.spark.serializer.KryoSerializer';

// test/matrix/endings.test.ts has more ways for a job to end.
export const USUAL_CASES = [
  { job: 'OwnClasses', shows: 'shared 3', shared: true },
  { job: 'Leftovers', files: 'note.txt', shows: 'rdd 0, 1, jobs.Leftovers, false', shared: true },
  { job: 'Printing', args: ['', 'two words', '"quoted"', '--dash', 'é'], shows: '[é]', shared: true },
  // The broadcast of OwnClasses is then still in memory, where a static field of Spark leads to it.
  { job: 'Streaming', after: 'OwnClasses', shows: '|   b|    2|', shared: true },
  { job: 'Services', shows: 'own_column', shared: true },
  { job: 'Extensions', shows: 'false\ntrue\nextensions applied\n1', shared: true },
  { job: 'Ending', args: ['exit'], exitCode: 3, shows: 'false\nhook ran' },
  { job: 'Ending', args: ['throw'], exitCode: 1, shows: 'finally\nhook ran' },
  { job: 'Ending', args: ['outlive'], shows: 'after main\nhook ran' },
  { job: 'OwnClasses', args: [KRYO], shows: 'own on local[1]', shared: true },
  { job: 'OtherUser', shows: 'loader true' },
  { job: 'Contexts', shows: 'in a new one: true' },
  // Spark SQL sets a URL handler factory of its own.
  { job: 'Lasting', after: 'Services', shows: 'factory set' },
  { job: 'Ending', args: ['task'], exitCode: 6, shows: 'false\nhook ran' },
];

/** The jobs of test/fixtures/jobs with their libraries and data, as a project for `realSparkSubmit`. */
export function fixtureJobs(spark) {
  const libraries = ['com.h2database:h2:2.2.224', 'org.apache.commons:commons-lang3:3.9'];
  return {
    spark: spark.version,
    libraries: ['h2', 'commons-lang3'],
    installed: ['config'],
    files: {
      ...filesIn(join(repositoryRoot, 'test/fixtures/jobs'), 'src/main/'),
      'pom.xml': javaPom([
        sparkSql(spark),
        dependency('com.typesafe:config:1.4.3', 'provided'),
        ...libraries.map((library) => dependency(library)),
      ]),
      'note.txt': 'a note',
      'lines/1.txt': 'a\nb\nb\n',
    },
  };
}

/**
 * Makes a test of each case: two warm runs in a row print the same bytes, and exit with the same code, as
 * the real spark-submit. A case has:
 * - `job`, `args` and `files`: what to run;
 * - `shows` and `exitCode`: what spark-submit must give, so that a job that is broken both ways fails;
 * - `shared`: whether both runs must use one SparkContext;
 * - `after`: a job that the session runs first.
 */
export function compareWithSparkSubmit(project, cases) {
  const cli = cliFor(join(scratchFolder(afterAll), 'my jöbs'), afterAll, ENV);
  cli.write(project.files);

  test.each(cases.map((entry) => [[entry.job, ...(entry.args ?? [])].join(' '), entry]))(
    '%s',
    async (_, { job, args = [], files, shows, exitCode = 0, shared, after }) => {
      const flags = files ? ['--files', files] : [];
      const submit = { mainClass: `jobs.${job}`, args, flags, exitCode };
      const [real] = await realSparkSubmit({ ...project, env: ENV }, [submit]);
      expect(real.stdout).toContain(shows);

      if (after) expect((await cli(['run', after])).exitCode).toBe(0);
      let said = '';
      for (const turn of ['first', 'second']) {
        const warm = await cli(['run', job, ...flags, '--', ...args], { encoding: 'latin1' });
        expect(warm.stdout, `${turn} run:\n${warm.stderr}`).toBe(real.bytes.toString('latin1'));
        expect(warm.exitCode, warm.stderr).toBe(exitCode);
        said += warm.stderr;
      }
      const [second, first] = await cli.json(['runs']);
      // The session's log has the path to what made a JVM end.
      said +=
        readFileSync(first.sparkLog, 'utf8')
          .match(/^.* holds on to a run: .*/gm)
          ?.join('\n') ?? '';
      if (shared)
        expect([first.appId, second.appId], said).toEqual([expect.stringMatching(/^local-/), first.appId]);
    },
  );
}
