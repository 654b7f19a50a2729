import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { sparkDistribution } from '../../scripts/installs';
import { cliFor } from '../support/cli';
import { dependency } from '../support/maven';
import { repositoryRoot, scratchFolder } from '../support/scratch';
import { javaPom, SPARKS, sparkSql } from '../support/spark-projects';

const KRYO = 'org.apache.spark.serializer.KryoSerializer';

// `shows` and `exitCode` keep a job that is broken in both ways from passing.
const cases = [
  { job: 'OwnClasses', shows: 'shared 3', shared: true },
  { job: 'Leftovers', files: 'note.txt', shows: 'rdd 0, 1, jobs.Leftovers, false', shared: true },
  { job: 'Printing', args: ['', 'two words', '"quoted"', '--dash', 'é'], shows: '[é]', shared: true },
  { job: 'Streaming', shows: '|   b|    2|', shared: true },
  { job: 'Services', shows: 'own_column', shared: true },
  { job: 'Extensions', shows: 'false\ntrue\nextensions applied\n1', shared: true },
  { job: 'Ending', args: ['exit'], exitCode: 3, shows: 'false\nhook ran' },
  { job: 'Ending', args: ['reference'], exitCode: 4, shows: 'false\nhook ran' },
  { job: 'Ending', args: ['reflection'], shows: 'false\nhook ran' },
  { job: 'Ending', args: ['throw'], exitCode: 1, shows: 'finally\nhook ran' },
  { job: 'Ending', args: ['outlive'], shows: 'after main\nhook ran' },
  { job: 'OwnClasses', args: [KRYO], shows: 'own on local[1]', shared: true },
  { job: 'OtherUser', shows: 'loader true' },
  { job: 'Contexts', shows: 'in a new one: true' },
  // In a session that has used SQL, which sets a factory of its own.
  { job: 'Lasting', shows: 'factory set' },
];

// Each of these costs a new JVM, and none depends on the version of Spark.
const jvmEndingCases = [
  { job: 'Ending', args: ['task'], exitCode: 6, shows: 'false\nhook ran' },
  { job: 'Ending', args: ['thread'], exitCode: 5, shows: 'false\nhook ran' },
  { job: 'Ending', args: ['halt'], exitCode: 9, shows: 'false' },
  { job: 'Ending', args: ['timer'], shows: 'finally\nhook ran' },
];

describe.each(SPARKS)('jar-class gives what spark-submit gives, on Spark $version', (spark) => {
  const folder = scratchFolder(afterAll);
  const root = join(folder, 'my jöbs');
  const env = { GREETING: 'hello', LC_ALL: 'C.UTF-8' };
  const cli = cliFor(root, afterAll, env);
  let sparkHome;

  beforeAll(async () => {
    sparkHome = sparkDistribution(spark.version);
    cpSync(join(repositoryRoot, 'test/fixtures/jobs'), join(root, 'src/main'), { recursive: true });
    const libraries = ['com.h2database:h2:2.2.224', 'org.apache.commons:commons-lang3:3.9'];
    cli.write({
      'pom.xml': javaPom([
        sparkSql(spark),
        dependency('com.typesafe:config:1.4.3', 'provided'),
        ...libraries.map((library) => dependency(library)),
      ]),
      'note.txt': 'a note',
      'lines/1.txt': 'a\nb\nb\n',
    });
    const copyLibraries = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';
    await execa(
      'mvn',
      ['-B', '-q', 'package', copyLibraries, '-DincludeArtifactIds=h2,commons-lang3,config'],
      {
        cwd: root,
        env,
      },
    );
  });

  const all = spark === SPARKS[0] ? [...cases, ...jvmEndingCases] : cases;
  test.each(all.map((entry) => [[entry.job, ...(entry.args ?? [])].join(' '), entry]))(
    '%s',
    async (_, entry) => {
      const { job, args = [], files, shows, exitCode = 0, shared } = entry;
      const flags = files ? ['--files', files] : [];
      const jars = 'target/dependency/h2-2.2.224.jar,target/dependency/commons-lang3-3.9.jar';
      const real = await execa(
        join(sparkHome, 'bin/spark-submit'),
        [
          '--driver-class-path',
          'target/dependency/config-1.4.3.jar',
          '--jars',
          jars,
          ...flags,
          '--class',
          `jobs.${job}`,
          'target/jobs-1.jar',
          ...args,
        ],
        {
          cwd: root,
          env: { ...env, SPARK_HOME: sparkHome, SPARK_LOCAL_IP: '127.0.0.1' },
          encoding: 'latin1',
          reject: false,
          stripFinalNewline: false,
        },
      );
      expect(real.exitCode, real.stderr.replace(/^(.* INFO |\s+at ).*\n/gm, '')).toBe(exitCode);
      expect(Buffer.from(real.stdout, 'latin1').toString()).toContain(shows);

      for (const turn of ['first', 'second']) {
        const warm = await cli(['run', job, ...flags, '--', ...args], { encoding: 'latin1' });
        expect(warm.stdout, `${turn} run:\n${warm.stderr}`).toBe(real.stdout);
        expect(warm.exitCode, warm.stderr).toBe(exitCode);
      }
      const [second, first] = await cli.json(['runs']);
      if (shared)
        expect([first.appId, second.appId]).toEqual([expect.stringMatching(/^local-/), first.appId]);
    },
  );
});
