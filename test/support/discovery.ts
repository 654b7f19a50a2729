import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { glob } from 'tinyglobby';
import { expect, onTestFinished } from 'vitest';
import { currentEnvironment } from '../../src/common/environment';
import { mainsInJar } from '../../src/project/discovery/jar-mains';
import { chooseCompileJdk } from '../../src/project/jdk/choose';
import { findJdks } from '../../src/project/jdk/find';
import { JobFinder } from '../../src/project/jobs/job-finder';
import { repositoryRoot, scratchFolder } from './scratch';
import { QUICK_START } from './quick-jvm';

const fixtures = join(repositoryRoot, 'test/fixtures');
const project = join(fixtures, 'mains');

const pomFor = (scala) => `<project><modelVersion>4.0.0</modelVersion>
  <groupId>test</groupId><artifactId>compiler</artifactId><version>1</version>
  <dependencies><dependency>
    <groupId>org.scala-lang</groupId><artifactId>scala-compiler</artifactId><version>${scala}</version>
  </dependency></dependencies></project>`;

/** Checks that the mains found in the fixtures' source are those that javac and this Scala make. */
export async function expectMainsAsCompiled(scala) {
  const cwd = scratchFolder(onTestFinished, { 'pom.xml': pomFor(scala) });
  const spark = { version: '4.0.1', scalaBinaryVersion: '2.13' };
  const jdk = chooseCompileJdk(await findJdks({ env: currentEnvironment() }), { javaRelease: 17, spark });
  const tool = (name, ...args) =>
    execa(join(jdk.home, 'bin', name), [`${name === 'java' ? '' : '-J'}${QUICK_START}`, ...args], {
      cwd,
      lines: true,
    });
  const sources = (extension) => glob(`**/*.${extension}`, { cwd: project, absolute: true });

  const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath';
  await execa('mvn', ['-B', '-q', goal, '-Dmdep.outputFile=classpath'], { cwd });
  const classpath = ['-cp', readFileSync(join(cwd, 'classpath'), 'utf8') + delimiter + 'classes'];
  await tool('javac', '-d', 'classes', ...(await sources('java')));
  await tool(
    'java',
    ...classpath,
    'scala.tools.nsc.Main',
    '-usejavacp',
    '-d',
    'classes',
    ...(await sources('scala')),
  );
  const startable = (
    await tool('java', ...classpath, join(fixtures, 'Starts.java'), 'classes')
  ).stdout.sort();

  const jobs = await new JobFinder(project).list();
  expect(startable).toContain('s.jobs.RunsApp');
  expect(jobs.map(({ program }) => program.mainClass).sort()).toEqual(startable);

  // A class file shows only a main of its own, not one from a Java superclass.
  await tool('jar', 'cf', 'job.jar', '-C', 'classes', '.');
  const declaring = startable.filter((name) => !/Runs(?:Inherited|Grandchild|Qualified)$/.test(name));
  expect((await mainsInJar(join(cwd, 'job.jar'))).classes).toEqual(declaring);
}
