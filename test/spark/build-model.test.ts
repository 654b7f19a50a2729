import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:https';
import { basename, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { UserError } from '../../src/common/errors';
import { findMaven } from '../../src/project/build-tools/maven/locate';
import { LocalTarget } from '../../src/runner/local/local-target';
import { JobBuilder } from '../../src/runner/build/job-builder';
import { aggregator, dependency, mavenProject, plugin, pom, printing, rejection } from '../support/maven';
import { scratchFolder } from '../support/scratch';

const ASKING = 'Asking Maven';
const names = (jars) => jars.map((jar) => basename(jar));
const jobIn = (it, path) => ({
  name: 'Main',
  program: { kind: 'class', mainClass: 'Main' },
  source: { file: join(it.root, path), line: 1 },
  options: {},
});

test('a reactor gives its modules, a Spark runtime as installed, and the rest as libraries', async () => {
  const it = await mavenProject(onTestFinished, {
    'pom.xml': aggregator('app', 'common'),
    'common/pom.xml': pom({
      name: 'common',
      dependencies: dependency('org.apache.spark:spark-sql_2.12:3.5.6'),
    }),
    'app/pom.xml': pom({
      properties:
        '<maven.compiler.source>1.8</maven.compiler.source><maven.compiler.target>1.8</maven.compiler.target>',
      dependencies: [
        dependency('test:common:1'),
        dependency('org.apache.commons:commons-lang3:3.17.0'),
        dependency('org.apache.spark:spark-avro_2.12:3.5.6'),
        dependency('com.typesafe:config:1.4.3', 'provided'),
        dependency('junit:junit:4.13.2', 'test'),
      ].join(''),
    }),
    'app/src/main/java/Main.java': printing('org.apache.spark.sql.SaveMode.Append'),
  });
  const before = readdirSync(it.root, { recursive: true });

  const { builtBy, modules } = await it.model();
  expect(builtBy).toMatch(/^Maven \d+\.\d+/);
  expect(modules.map(({ id }) => id)).toEqual(['test:common', 'test:app']);
  const app = modules[1];
  expect(app).toMatchObject({
    directory: join(it.root, 'app'),
    sourceSets: Object.fromEntries(
      ['main', 'test'].map((name) => [
        name,
        {
          sourceRoots: [join(it.root, `app/src/${name}/java`)],
          resourceRoots: [join(it.root, `app/src/${name}/resources`)],
        },
      ]),
    ),
    javaRelease: 8,
    spark: { version: '3.5.6', scalaBinaryVersion: '2.12' },
  });
  const runtime = names(app.spark.classpath);
  expect(runtime).toEqual(expect.arrayContaining(['spark-core_2.12-3.5.6.jar', 'guava-14.0.1.jar']));
  expect(app.dependencies.provided.map(({ id }) => id)).toEqual(['com.typesafe:config']);
  expect(runtime.filter((jar) => /^(commons-lang3|spark-avro|junit)/.test(jar))).toEqual([
    'commons-lang3-3.12.0.jar',
  ]);

  const { libraries } = await it.compile();
  expect(names(libraries)).toEqual([
    expect.stringMatching(/^common-\w{20}\.jar$/),
    'commons-lang3-3.17.0.jar',
    'spark-avro_2.12-3.5.6.jar',
  ]);
  expect(readdirSync(it.root, { recursive: true })).toEqual(before);
});

test('Maven is asked again when, and only when, something that its answer rests on changes', async () => {
  const profile = (id, activation, release) =>
    `<profile><id>${id}</id><activation>${activation}</activation><properties><maven.compiler.release>${release}</maven.compiler.release></properties></profile>`;
  const parent = (release) =>
    pom({
      name: 'parent',
      packaging: 'pom',
      properties: `<maven.compiler.release>${release}</maven.compiler.release>`,
      rest: `<profiles>${profile('a', '<property><name>env.OLD_JAVA</name></property>', 9)}${profile('b', '<file><exists>marker</exists></file>', 10)}</profiles>`,
    });
  const it = await mavenProject(onTestFinished, {
    '../parent/pom.xml': parent(11),
    'pom.xml': pom({
      properties: ' ',
      rest: '<parent><groupId>test</groupId><artifactId>parent</artifactId><version>1</version><relativePath>../parent</relativePath></parent>',
    }),
  });
  const observe = async (env = {}) => {
    const { modules } = await it.model({ caller: { env: { ...it.caller.env, ...env } } });
    return { release: modules[0].javaRelease, asked: it.count(ASKING) };
  };

  await Promise.all([it.model(), it.model()]);
  expect(await observe()).toEqual({ release: 11, asked: 1 });
  await it.reopen();
  it.write({ '../parent/pom.xml': parent(11) });
  expect(await observe({ TERM_SESSION: 'other' })).toEqual({ release: 11, asked: 0 });
  it.write({ '../parent/pom.xml': parent(12) });
  expect(await observe()).toEqual({ release: 12, asked: 1 });
  expect(await observe({ OLD_JAVA: '1' })).toEqual({ release: 9, asked: 1 });
  expect(await observe()).toEqual({ release: 12, asked: 0 });
  it.write({ marker: '' });
  expect(await observe()).toEqual({ release: 10, asked: 1 });
  it.write({ '.mvn/maven.config': '-Dmaven.compiler.release=13' });
  expect(await observe()).toEqual({ release: 13, asked: 1 });
});

test("the user's settings are used, and a replaced or vanished jar is noticed", async () => {
  const it = await mavenProject(onTestFinished, { 'pom.xml': pom({ name: 'lib' }) });
  const jarSaying = async (word) => {
    it.write({
      'src/main/java/Lib.java': `public class Lib { public static final String WORD = "${word}"; }`,
    });
    return (await it.compile('lib')).jar;
  };
  const [one, two] = [await jarSaying('one'), await jarSaying('two')];
  const [remote, local] = [join(it.root, '../remote'), join(it.root, '../local')];
  const snapshot = 'test/lib/1-SNAPSHOT/lib-1-SNAPSHOT';
  it.remove('src');
  it.write({
    [`../remote/${snapshot}.pom`]: pom({ name: 'lib' }).replace('>1<', '>1-SNAPSHOT<'),
    '../settings.xml': `<settings><localRepository>${local}</localRepository><profiles><profile><id>team</id>
      <activation><activeByDefault>true</activeByDefault></activation>
      <repositories><repository><id>team</id><url>file://${remote}</url>
      <snapshots><checksumPolicy>ignore</checksumPolicy></snapshots></repository></repositories></profile></profiles></settings>`,
    '.mvn/maven.config': `--settings\n${join(it.root, '../settings.xml')}`,
    'pom.xml': pom({ dependencies: dependency('test:lib:1-SNAPSHOT') }),
    'src/main/java/Main.java': printing('Lib.WORD'),
  });
  cpSync(one, join(remote, `${snapshot}.jar`));

  const first = await it.compile();
  expect(it.activities).toContainEqual(expect.stringMatching(/^Downloading libraries: 1 file, [1-9]\d* B$/));
  expect(it.run(first)).toBe('one');
  cpSync(two, join(local, `${snapshot}.jar`));
  const second = await it.compile();
  expect(it.run(second)).toBe('two');
  expect(second.libraries).not.toEqual(first.libraries);
  rmSync(second.libraries[0]);
  expect((await it.compile()).libraries.map(existsSync)).toEqual([true]);
});

test('a dependency that cannot be had stops only the jobs that need it, until it is there', async () => {
  const it = await mavenProject(onTestFinished, {
    'pom.xml': aggregator('app', 'broken', 'user', 'hiding', 'above'),
    'app/pom.xml': pom(),
    'app/src/main/java/Main.java': printing('1'),
    'broken/pom.xml': pom({ name: 'broken', dependencies: dependency('test:absent:7') }),
    'user/pom.xml': pom({ name: 'user', dependencies: dependency('test:broken:1') }),
    'hiding/pom.xml': pom({
      name: 'hiding',
      dependencies: dependency('test:absent:7', 'compile', '<optional>true</optional>'),
    }),
    'above/pom.xml': pom({ name: 'above', dependencies: dependency('test:hiding:1') }),
  });
  const local = join(it.root, '../local');
  it.write({ '.mvn/maven.config': `--offline\n-Dmaven.repo.local=${local}` });
  const moduleOf = (name, file = 'Main.java') =>
    new JobBuilder(it.root, it.storage, it.project).moduleFor(
      jobIn(it, `${name}/src/main/java/${file}`),
      it.operation(),
    );
  const compile = async (name) => it.project.compile(await moduleOf(name), it.jdk, it.operation());

  expect([it.run(await compile('app')), it.count(ASKING)]).toEqual(['1', 1]);
  for (const [name, culprit] of Object.entries({ broken: 'broken', user: 'broken', above: 'hiding' })) {
    expect((await rejection(moduleOf(name))).failure).toMatchObject({
      message: expect.stringMatching(/^Maven could not resolve test:absent:7\. /),
      location: { file: join(it.root, culprit, 'pom.xml'), line: 9 },
    });
    expect(it.count(ASKING)).toBe(1);
  }
  expect((await rejection(moduleOf('app', 'Job.scala'))).message).toMatch(/runs no Scala compiler/);
  await it.reopen();
  const { jar } = await compile('app');
  expect(it.count(ASKING)).toBe(0);

  cpSync(jar, join(local, 'test/absent/7/absent-7.jar'));
  expect(names((await compile('user')).libraries)).toContain('absent-7.jar');
  expect(it.count(ASKING)).toBe(1);
});

test("the user's own Maven extension is loaded beside ours", async () => {
  const it = await mavenProject(onTestFinished, {
    'pom.xml': pom({ properties: ' ', dependencies: dependency('org.apache.maven:maven-core:3.6.3') }),
    'src/main/resources/META-INF/sisu/javax.inject.Named': 'Spy\n',
    'src/main/java/Spy.java': `@javax.inject.Named public class Spy extends org.apache.maven.eventspy.AbstractEventSpy {
      public void init(Context context) { System.out.println("own extension"); } }`,
  });
  cpSync((await it.compile()).jar, join(it.root, 'spy.jar'));
  const option = '-Dmaven.ext.class.path=spy.jar';
  const logWith = async (env) => {
    let log = '';
    await it.model({ caller: { env: { ...it.caller.env, ...env } }, log: (bytes) => (log += bytes) });
    return log;
  };
  expect(await logWith({ MAVEN_OPTS: option })).toContain('own extension');
  it.write({ '.mvn/maven.config': option });
  expect(await logWith({})).toContain('own extension');
});

test("starting a session compiles the job's module, unless Maven would have to", async () => {
  const dependencies = dependency('org.apache.spark:spark-sql_2.12:3.5.6');
  const it = await mavenProject(onTestFinished, {
    'pom.xml': aggregator('app', 'generated'),
    'app/pom.xml': pom({ dependencies }),
    'app/src/main/java/Main.java': printing('1'),
    'generated/pom.xml': pom({
      name: 'generated',
      dependencies,
      plugins: plugin('org.codehaus.mojo:templating-maven-plugin:3.0.0', { goal: 'filter-sources' }),
    }),
  });
  const before = readdirSync(it.root, { recursive: true });
  const warmUp = vi.spyOn(it.project, 'warmUp');
  const target = new LocalTarget(new JobBuilder(it.root, it.storage, it.project), () => undefined);
  onTestFinished(() => target.close());

  for (const name of ['app', 'generated'])
    await target.startSession(jobIn(it, `${name}/src/main/java/Main.java`), it.operation());
  const outcomes = await Promise.allSettled(warmUp.mock.results.map(({ value }) => value));
  expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected']);
  expect([await it.output(), it.count('Compiling'), it.notices]).toEqual(['1', 0, []]);
  expect(readdirSync(it.root, { recursive: true })).toEqual(before);
});

test('an abort ends Maven, and a wrapper with no execute bit works afterwards', async () => {
  const it = await mavenProject(onTestFinished, { 'pom.xml': pom() });
  const maven = findMaven(it.root, it.caller).file;
  it.write({
    mvnw: `#!/bin/sh\necho "wrapper on $JAVA_HOME"\nexec "${maven}" "$@"`,
    '.mvn/wrapper/maven-wrapper.properties': '',
  });
  chmodSync(join(it.root, 'mvnw'), 0o644);

  const controller = new AbortController();
  let log = '';
  const onLog = (bytes) => {
    log += bytes;
    controller.abort();
  };
  expect((await rejection(it.model({ signal: controller.signal, log: onLog }))).name).toBe('AbortError');
  expect(log).toBe(`wrapper on ${it.jdks[0].home}\n`);
  expect((await it.model()).modules).toMatchObject([{ id: 'test:app', spark: undefined }]);
});

describe('bad input gets one message', () => {
  const failureOf = async (files) => {
    const it = await mavenProject(onTestFinished, files);
    const error = await rejection(it.compile());
    expect(error).toBeInstanceOf(UserError);
    expect(error.failure.remedy).toBeTruthy();
    return { ...error.failure, file: join(it.root, 'pom.xml') };
  };

  test('no pom', async () => {
    expect((await failureOf({ 'README.md': '' })).message).toMatch(
      /^There is no pom.xml, build.sbt or build.gradle in /,
    );
  });

  test('a pom that is not XML', async () => {
    const { message, location, file } = await failureOf({
      'pom.xml': pom({ dependencies: '<dependency></oops>' }),
    });
    expect(message).toMatch(/^Maven cannot read the pom: .*oops/);
    expect(location).toMatchObject({ file, line: 9 });
  });

  test('a dependency with no version', async () => {
    const { message, location, file } = await failureOf({
      'pom.xml': pom({ dependencies: dependency('a:b') }),
    });
    expect(message).toMatch(/version.* for .*a.*b.* is missing/);
    expect(location).toMatchObject({ file, line: 9 });
  });

  test('a dependency that cannot be had', async () => {
    const { message, location, file } = await failureOf({
      '.mvn/maven.config': '--offline',
      'pom.xml': pom({ dependencies: dependency('test:absent:7') }),
    });
    expect(message).toMatch(/^Maven could not resolve test:absent:7\. /);
    expect(location).toEqual({ file, line: 9 });
  });

  test('a repository whose certificate the JDK does not trust', async () => {
    const store = join(scratchFolder(onTestFinished), 'server.p12');
    const key = ['-keyalg', 'RSA', '-dname', 'CN=127.0.0.1', '-storepass', 'for-a-test'];
    execFileSync('keytool', ['-genkeypair', '-keystore', store, ...key], { stdio: 'ignore' });
    const server = createServer({ pfx: readFileSync(store), passphrase: 'for-a-test' }).listen(
      0,
      '127.0.0.1',
    );
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const repository = `<id>central</id><url>https://127.0.0.1:${server.address().port}</url>`;
    const { message, remedy } = await failureOf({
      'pom.xml': pom({
        dependencies: dependency('test:distrusted:7'),
        rest: `<repositories><repository>${repository}</repository></repositories>`,
      }),
      '.mvn/maven.config': '--settings=settings.xml\n--global-settings=settings.xml',
      'settings.xml': '<settings/>',
    });
    expect(message).toContain('unable to find valid certification path');
    expect(remedy).toMatch(/^The Java in .+ does not trust the repository's certificate/);
  });

  test('a Maven that cannot start', async () => {
    const { message } = await failureOf({ 'pom.xml': pom(), '.mvn/jvm.config': '-XX:+NoSuchOption' });
    expect(message).toContain('NoSuchOption');
  });
});
