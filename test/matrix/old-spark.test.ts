import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { condaPackage, hasCondaForge } from '../../scripts/installs';
import { currentEnvironment } from '../../src/common/environment';
import { findJdks } from '../../src/project/jdk/find';
import { cliFor } from '../support/cli';
import { dependency } from '../support/maven';
import { repositoryRoot, scratchFolder } from '../support/scratch';
import { javaJob, javaPom, sparkSql } from '../support/spark-projects';

describe.skipIf(!hasCondaForge)('Spark 2.4 on JDK 8, which needs micromamba', () => {
  const root = scratchFolder(afterAll, {
    // The parent pom of this build manages Scala 2.11, which must not reach its class path.
    'pom.xml': javaPom([
      sparkSql({ version: '2.4.4', scala: '2.12' }),
      dependency('com.h2database:h2:2.2.224'),
    ]),
  });
  const cli = cliFor(root, afterAll);
  const stdoutOf = async (...args) => {
    const { stdout, stderr, exitCode } = await cli(['run', ...args]);
    expect(exitCode, stderr).toBe(0);
    return stdout;
  };

  beforeAll(async () => {
    // A mirror's certificate may be known to the machine's own JDK alone.
    const [usual] = await findJdks({ env: currentEnvironment() });
    cli.env.MAVEN_OPTS = `${process.env.MAVEN_OPTS} -Djavax.net.ssl.trustStore=${usual.home}/lib/security/cacerts`;
    cli.env.JAVA_HOME = condaPackage('openjdk', '8');
    for (const file of ['java/jobs/Services.java', 'java/jobs/Lasting.java', 'resources']) {
      cpSync(join(repositoryRoot, 'test/fixtures/jobs', file), join(root, 'src/main', file), {
        recursive: true,
      });
    }
    cli.write(
      javaJob(
        'Notes',
        `java.net.URL note = Notes.class.getResource("/note.txt");
         System.out.println(new Scanner(note.openStream()).nextLine() + ", " + spark().sql("show databases").count()
             + " on " + System.getProperty("java.specification.version"));
         System.out.println(new java.net.URL("hdfs://name/file").getProtocol());`,
      ),
    );
  });

  test('each run reads its own resources, and knows the URLs of Hadoop once it uses the catalog', async () => {
    for (const note of ['first', 'second']) {
      cli.write({ 'src/main/resources/note.txt': note });
      expect(await stdoutOf('Notes')).toBe(`${note}, 1 on 1.8\nhdfs\n`);
    }
  });

  test('the warm compiler reads the libraries again for each edit', async () => {
    for (const word of ['one', 'two']) {
      cli.write(javaJob('Edited', `System.out.println("${word}");`));
      expect(await stdoutOf('Edited')).toBe(`${word}\n`);
    }
  });

  test('each run finds its JDBC driver', async () => {
    for (const turn of ['first', 'second']) expect(await stdoutOf('Services'), turn).toContain('|  7|');
  });

  test('a job may set the URL factory after a run that used SQL', async () => {
    await stdoutOf('Services');
    expect(await stdoutOf('Lasting')).toBe('factory set\n');
  });

  test('Run jar gives the same, and a jar that is rebuilt in its place is read anew', async () => {
    const output = (note) => `${note}, 1 on 1.8\nhdfs\n`;
    const jar = 'target/jobs-1.jar';
    const runPrebuilt = () => stdoutOf('jobs.Notes', '--jar', jar, '--mode', 'jar-class');
    cli.write({ 'src/main/resources/note.txt': 'third' });
    expect(await stdoutOf('Notes', '--mode', 'jar', '--no-spare')).toBe(output('third'));
    expect(await runPrebuilt()).toBe(output('third'));

    cli.write({ 'note.txt': 'fourth' });
    await execa('jar', ['uf', jar, 'note.txt'], { cwd: root });
    expect(await runPrebuilt()).toBe(output('fourth'));
  });
});
