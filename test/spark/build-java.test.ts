import {
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { readEntries } from '../../src/common/jar';
import { readManifest } from '../support/manifest';
import { BuildError } from '../../src/project/project';
import {
  aggregator,
  contentsOf,
  dependency,
  mavenProject,
  plugin,
  pom,
  printing,
  rejection,
} from '../support/maven';

describe('in one warm compiler', () => {
  const MAIN = 'app/src/main/java/Main.java';
  const java = (name) => `app/src/main/java/${name}.java`;
  let it;
  let cleanUp;

  beforeAll(async () => {
    it = await mavenProject((cleanup) => (cleanUp = cleanup), {
      'pom.xml': aggregator('app', 'common'),
      'common/pom.xml': pom({ name: 'common' }),
      'app/pom.xml': pom({ dependencies: dependency('test:common:1') }),
    });
  });
  afterAll(() => cleanUp());
  beforeEach(() => {
    for (const sources of ['app/src', 'common/src'])
      if (existsSync(join(it.root, sources))) it.remove(sources);
    it.notices.length = 0;
    return () => expect(it.notices).toEqual([]);
  });

  test('a constant reaches its users through other constants and from a sibling module', async () => {
    const base = (word) => ({
      'common/src/main/java/Base.java': `public interface Base { String WORD = "${word}"; }`,
    });
    it.write({
      ...base('one'),
      [java('Middle')]: 'class Middle { static final String LOUD = Base.WORD + "!"; }',
      [MAIN]: printing('Middle.LOUD'),
    });
    expect(await it.output()).toBe('one!');
    it.write(base('two'));
    expect(await it.output()).toBe('two!');
  });

  test('unsaved text that was compiled leaves no trace in the next build', async () => {
    const word = (value) => `class Word { static final String IS = "${value}"; } class Only_${value} {}`;
    it.write({ [java('Word')]: word('saved'), [MAIN]: printing('Word.IS') });
    const before = await contentsOf((await it.compile()).jar);
    await it.project.precompile({ [join(it.root, java('Word'))]: word('unsaved') }, it.operation());
    expect(await contentsOf((await it.compile()).jar)).toEqual(before);
  });

  test('constants that are edited into a circle lose their old value', async () => {
    const holder = (name, value) => ({ [java(name)]: `class ${name} { static final int N = ${value}; }` });
    it.write({
      ...holder('A', 'Heir.N'),
      ...holder('B', 'C.N'),
      ...holder('C', 7),
      ...holder('Other', 7),
      [java('Heir')]: 'class Heir extends B {}',
      [MAIN]: printing('A.N'),
    });
    for (const [edit, output] of [
      [{}, '7'],
      [holder('C', 'A.N'), '0'],
      [{ [java('Heir')]: 'class Heir extends Other {}' }, '7'],
      [{ [java('Heir')]: 'class Heir extends B {}' }, '0'],
      [holder('C', 8), '8'],
    ]) {
      it.write(edit);
      expect(await it.output()).toBe(output);
    }
  });

  test('an edit is seen although size and time stay the same', async () => {
    for (const word of ['aaa', 'bbb', 'ccc']) {
      it.write({ [MAIN]: printing(`"${word}"`) });
      utimesSync(join(it.root, MAIN), 1000, 1000);
      const [bytes] = (await readEntries((await it.compile()).jar, (name) => name === 'Main.class')).values();
      expect(bytes.includes(word)).toBe(true);
    }
  });

  test('a save during a build is in the next one, and so is its undoing', async () => {
    it.write({ [MAIN]: printing('"before"') });
    const progress = (activity) => activity === 'Compiling app' && it.write({ [MAIN]: printing('"during"') });
    await it.compile('app', { progress });
    it.write({ [MAIN]: printing('"before"') });
    expect(await it.output()).toBe('before');
  });

  test('deleted sources and resources leave the jar, and their users fail', async () => {
    it.write({
      [java('p/Gone')]: 'package p; public class Gone { class Inner {} }',
      'app/src/main/resources/conf/a.txt': 'a',
      [MAIN]: printing('1', 'import p.*;'),
    });
    expect(Object.keys(await contentsOf((await it.compile()).jar))).toEqual([
      'Main.class',
      'conf/a.txt',
      'p/Gone$Inner.class',
      'p/Gone.class',
    ]);
    it.remove(java('p/Gone'));
    it.remove('app/src/main/resources');
    expect((await rejection(it.compile())).problems[0].message).toBe('package p does not exist');
    it.write({ [MAIN]: printing('1') });
    expect(Object.keys(await contentsOf((await it.compile()).jar))).toEqual(['Main.class']);
  });

  test('a new class takes over a name from an import, and a duplicate is an error', async () => {
    it.write({ [MAIN]: printing('Random.class.getName()', 'import java.util.*;') });
    expect(await it.output()).toBe('java.util.Random');
    it.write({ [java('Random')]: 'class Random {}' });
    expect(await it.output()).toBe('Random');
    it.write({ [java('Second')]: 'class Random {}' });
    expect((await rejection(it.compile())).problems[0].message).toBe('duplicate class: Random');
  });

  test('a change breaks a source that never names the class', async () => {
    it.write({
      [java('Item')]: 'class Item implements Cloneable {}',
      [java('Shop')]: 'class Shop { static java.util.List<Item> all() { return null; } }',
      [java('User')]: 'class User { java.util.List<? extends Cloneable> all = Shop.all(); }',
    });
    await it.compile();
    it.write({ [java('Item')]: 'class Item {}' });
    expect((await rejection(it.compile())).problems[0].location.file).toBe(join(it.root, java('User')));
  });

  test('errors have their line and column, and a revert gives the old jar', async () => {
    it.write({ [MAIN]: printing('1') });
    const good = await it.compile();
    it.write({ [MAIN]: 'class Main {\r\n\t\tint a = "é" + missing;\r\n}' });
    for (let attempt = 0; attempt < 2; attempt++) {
      const error = await rejection(it.compile());
      expect(error).toBeInstanceOf(BuildError);
      expect(error.problems[0]).toEqual({
        severity: 'error',
        message: expect.stringMatching(/^cannot find symbol/),
        location: { file: join(it.root, MAIN), line: 2, column: 17 },
      });
    }
    it.write({ [MAIN]: printing('1') });
    expect((await it.compile()).jar).toBe(good.jar);
  });

  test('a warning stays while its source does', async () => {
    it.write({ [java('Old')]: 'class Old { Object a = new Integer(1); }', [MAIN]: printing('1') });
    await it.compile();
    it.write({ [MAIN]: printing('2') });
    expect((await it.compile()).warnings).toMatchObject([
      { location: { file: join(it.root, java('Old')), column: 24 } },
    ]);
    it.write({ [java('Old')]: 'class Old {}' });
    expect((await it.compile()).warnings).toEqual([]);
  });

  test('a jar is stored, lists its folders, and stays until it is released', async () => {
    it.write({
      'app/src/main/resources/data/zeros': Buffer.alloc(100_000),
      [MAIN]: printing('Main.class.getResource("/data/") != null'),
    });
    symlinkSync('..', join(it.root, 'app/src/main/resources/data/loop'));
    const [first, same] = [await it.compile(), await it.compile()];
    expect(statSync(first.jar).size).toBeGreaterThan(100_000);
    it.write({ [MAIN]: printing('"newer"') });
    await it.compile();
    first.release();
    first.release();
    await it.compile();
    expect(it.run(same)).toBe('true');
    same.release();
    await expect.poll(() => existsSync(same.jar), { timeout: 60_000 }).toBe(false);
  });

  test('an aborted compile rejects, and overlapping ones after it succeed', async () => {
    it.write({ [MAIN]: printing('"after"') });
    const controller = new AbortController();
    const aborted = it.compile('app', { signal: controller.signal, progress: () => controller.abort() });
    expect((await rejection(aborted)).name).toBe('AbortError');
    expect(await Promise.all([it.output(), it.output()])).toEqual(['after', 'after']);
  });

  test('a removed cache is made again', async () => {
    it.write({ [MAIN]: printing('"again"') });
    await it.compile();
    it.remove('../cache');
    expect(await it.output()).toBe('again');
  });

  test('target/ is neither read nor written', async () => {
    it.write({ 'app/target/classes/Main.class': 'from an editor', [MAIN]: printing('"ours"') });
    expect(await it.output()).toBe('ours');
    expect(readdirSync(join(it.root, 'app/target'), { recursive: true })).toHaveLength(2);
  });
});

test("the jar equals Maven's, byte for byte, with the pom's folders, patterns and compiler settings", async () => {
  const it = await mavenProject(onTestFinished, {
    'pom.xml': pom({
      properties: '<maven.compiler.release>11</maven.compiler.release>',
      build: `<sourceDirectory>code</sourceDirectory><resources>
        <resource><directory>conf</directory><targetPath>etc/app</targetPath><excludes><exclude>**/*.bak</exclude><exclude>private/</exclude></excludes></resource>
        <resource><directory>.</directory><includes><include>*.txt</include></includes></resource>
        <resource><directory>more</directory></resource>
        <resource><directory>plain</directory><filtering>true</filtering></resource></resources>`,
      plugins: [
        plugin('compiler', {
          configuration:
            '<encoding>ISO-8859-1</encoding><compilerArgs><arg>-parameters</arg></compilerArgs><excludes><exclude>draft/**</exclude></excludes>',
        }),
        plugin('org.codehaus.mojo:build-helper-maven-plugin:3.6.0', {
          goal: 'add-source',
          configuration: '<sources><source>extra</source></sources>',
        }),
      ].join(''),
    }),
    'code/Main.java': Buffer.from(printing('"é" + new Extra().twice(2)'), 'latin1'),
    'code/draft/Broken.java': 'not Java',
    'extra/Extra.java': 'class Extra { int twice(int n) { int result = 2 * n; return result; } }',
    ...Object.fromEntries(
      [
        'conf/a/b.conf',
        'conf/a/b.bak',
        'conf/private/key',
        'conf/a.conf~',
        'conf/.gitignore',
        'conf/.hidden',
        'top.txt',
        'more/top.txt',
        'plain/mail',
      ].map((path) => [path, `${path} me@example.com`]),
    ),
  });
  const warm = await it.compile();
  expect(it.notices).toEqual([]);
  expect(it.run(warm)).toBe('é4');
  expect(await contentsOf(warm.jar)).toEqual(await contentsOf((await it.package()).jar));
});

test("the manifest and pom.properties say what Maven's do", async () => {
  const entries = `<Team>${'données '.repeat(20)}!</Team><Implementation-Title>Own</Implementation-Title>`;
  const it = await mavenProject(onTestFinished, {
    'pom.xml': pom({
      rest: '<name>The job</name><organization><name>Acme</name></organization>',
      plugins: plugin('jar', {
        configuration: `<archive><manifest><mainClass>Main</mainClass>
          <addDefaultImplementationEntries>true</addDefaultImplementationEntries>
          <addDefaultSpecificationEntries>true</addDefaultSpecificationEntries></manifest>
          <manifestEntries>${entries}</manifestEntries></archive>`,
      }),
    }).replace('>1<', '>2.5.1-SNAPSHOT<'),
    'src/main/resources/META-INF/MANIFEST.MF': 'Ignored: by Maven\n',
    'src/main/java/p/Job.java': 'package p; public class Job {}',
    'src/main/java/Main.java': printing(
      'p.Job.class.getPackage().getImplementationVersion() + new String(Main.class.getResourceAsStream("/META-INF/maven/test/app/pom.properties").readAllBytes())',
    ),
  });
  const warm = await it.compile();
  expect(it.notices).toEqual([]);
  const packaged = await it.package();
  expect(it.run(warm)).toMatch(/^2.5.1-SNAPSHOTartifactId=app/);
  expect(it.run(warm)).toBe(it.run(packaged));
  const expected = [...(await readManifest(packaged.jar))].filter(
    ([name]) => !/^(created|build)/i.test(name),
  );
  expect(await readManifest(warm.jar)).toEqual(new Map(expected));
});

test('an old-style pom compiles warm, for Java 8', async () => {
  const it = await mavenProject(onTestFinished, {
    'pom.xml': pom({
      properties: ' ',
      plugins: plugin('org.codehaus.mojo:exec-maven-plugin:1.5.0', { goal: 'exec' }),
    }),
    'src/main/java/Main.java': printing('1'),
    'src/main/scala/Ignored.scala': 'not Scala',
  });
  const [bytes] = (await readEntries((await it.compile()).jar, (name) => name === 'Main.class')).values();
  expect([bytes.readUInt16BE(6), it.notices]).toEqual([52, []]);
});

test('a compiler that is killed while idle is replaced', async () => {
  const it = await mavenProject(onTestFinished, {
    'pom.xml': pom(),
    'src/main/java/Main.java': printing('1'),
  });
  const java = join(it.root, '../java');
  writeFileSync(java, `#!/bin/sh\necho $$ > "$0.pid"\nexec "${it.jdk.java}" "$@"`, { mode: 0o755 });
  it.jdk = { ...it.jdk, java };
  await it.compile();
  process.kill(Number(readFileSync(`${java}.pid`, 'utf8')), 'SIGKILL');
  it.write({ 'src/main/java/Main.java': printing('2') });
  expect([await it.output(), it.notices]).toEqual(['2', []]);
});

test('Lombok works from the class path and follows lombok.config', async () => {
  const it = await mavenProject(onTestFinished, {
    'pom.xml': pom({ dependencies: dependency('org.projectlombok:lombok:1.18.42', 'provided') }),
    'src/main/java/Bean.java': '@lombok.Data class Bean { int a = 1; }',
    'src/main/java/Main.java': printing('new Bean()'),
  });
  expect(await it.output()).toBe('Bean(a=1)');
  it.write({ 'src/main/java/Bean.java': '@lombok.Data class Bean { int a = 1, b = 2; }' });
  expect(await it.output()).toBe('Bean(a=1, b=2)');
  it.write({ 'lombok.config': 'lombok.toString.includeFieldNames = false' });
  expect(await it.output()).toBe('Bean(1, 2)');
  it.write({ 'src/main/java/lombok.config': 'lombok.toString.includeFieldNames = true' });
  expect(await it.output()).toBe('Bean(a=1, b=2)');
  expect(it.notices).toEqual([]);
});

test('a processor that gathers from all sources sees them all, and its output goes with them', async () => {
  const service = (name) => ({
    [`src/main/java/${name}.java`]: `@com.google.auto.service.AutoService(Runnable.class) public class ${name} implements Runnable { public void run() {} }`,
  });
  const path =
    '<path><groupId>com.google.auto.service</groupId><artifactId>auto-service</artifactId><version>1.1.1</version></path>';
  const it = await mavenProject(onTestFinished, {
    'pom.xml': pom({
      dependencies: dependency('com.google.auto.service:auto-service-annotations:1.1.1'),
      plugins: plugin('compiler', {
        configuration: `<annotationProcessorPaths>${path}</annotationProcessorPaths>`,
      }),
    }),
    'src/main/java/Main.java': printing('java.util.ServiceLoader.load(Runnable.class).stream().count()'),
    ...service('A'),
  });
  expect(await it.output()).toBe('1');
  it.write(service('B'));
  expect(await it.output()).toBe('2');
  it.remove('src/main/java/A.java');
  it.remove('src/main/java/B.java');
  expect(await it.output()).toBe('0');
  expect(it.notices).toEqual([]);
});
