import { chmodSync, cpSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { UserError } from '../../src/common/errors';
import { findMaven } from '../../src/project/maven/locate';
import { aggregator, dependency, mavenProject, pom, printing, rejection } from '../support/maven';

const ASKING = 'Asking Maven';
const names = (jars) => jars.map((jar) => basename(jar));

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

  const { mavenVersion, modules } = await it.model();
  expect(mavenVersion).toMatch(/^\d+\.\d+/);
  expect(modules.map(({ id }) => id)).toEqual(['test:common', 'test:app']);
  const app = modules[1];
  expect(app).toMatchObject({
    directory: join(it.root, 'app'),
    sourceRoots: [join(it.root, 'app/src/main/java')],
    resourceRoots: [join(it.root, 'app/src/main/resources')],
    javaRelease: 8,
    spark: { version: '3.5.6', scalaBinaryVersion: '2.12' },
  });
  const runtime = names(app.spark.classpath);
  expect(runtime).toEqual(
    expect.arrayContaining(['spark-core_2.12-3.5.6.jar', 'config-1.4.3.jar', 'guava-14.0.1.jar']),
  );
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
  expect(it.activities).toContain('Downloading lib');
  expect(it.run(first)).toBe('one');
  cpSync(two, join(local, `${snapshot}.jar`));
  const second = await it.compile();
  expect(it.run(second)).toBe('two');
  expect(second.libraries).not.toEqual(first.libraries);
  rmSync(second.libraries[0]);
  expect((await it.compile()).libraries.map(existsSync)).toEqual([true]);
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
    const error = await rejection(it.model());
    expect(error).toBeInstanceOf(UserError);
    expect(error.failure.remedy).toBeTruthy();
    return { ...error.failure, file: join(it.root, 'pom.xml') };
  };

  test('no pom', async () => {
    expect((await failureOf({ 'README.md': '' })).message).toMatch(/^There is no pom.xml in /);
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

  test('a Maven that cannot start', async () => {
    const { message } = await failureOf({ 'pom.xml': pom(), '.mvn/jvm.config': '-XX:+NoSuchOption' });
    expect(message).toContain('NoSuchOption');
  });
});
