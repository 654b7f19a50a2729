import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { listEntries } from '../../src/common/jar';
import { contentsOf, dependency, mavenProject, plugin, pom, printing } from '../support/maven';
import { writeJar } from '../support/jars';
import { expectScala3ToWork, SCALA_3 } from '../support/scala';
import { bootMain, bootProject } from '../support/spring-boot';

const MAIN = 'src/main/java/Main.java';
const resource = (name) => `new String(Main.class.getResourceAsStream("/${name}").readAllBytes(), "UTF-8")`;
const ant = (phase, task) =>
  plugin('org.apache.maven.plugins:maven-antrun-plugin:3.1.0', {
    goal: 'run',
    phase,
    configuration: `<target>${task}</target>`,
  });

/** What Main prints after these changes, and whether Maven ran for it. */
async function after(it, changes) {
  it.write(changes);
  let mavenRan = false;
  const build = await it.compile('app', { log: () => (mavenRan = true) });
  return [it.run(build), mavenRan];
}

test('a generator and a filter run when their own inputs change, and give what Maven gives', async () => {
  const schema = (field) => ({
    'src/main/avro/visit.avsc': `{"type": "record", "namespace": "made", "name": "Visit", "fields": [{"name": "${field}", "type": "int"}]}`,
  });
  const main = (word) => ({
    [MAIN]: printing(
      `"${word} " + made.Visit.getClassSchema().getFields().get(0).name() + ${resource('a.txt')}`,
    ),
  });
  const it = await mavenProject(onTestFinished, {
    'pom.xml': pom({
      dependencies: dependency('org.apache.avro:avro:1.12.0'),
      build:
        '<resources><resource><directory>src/main/resources</directory><filtering>true</filtering></resource></resources>',
      plugins:
        plugin('org.apache.avro:avro-maven-plugin:1.12.0', { goal: 'schema', phase: 'generate-sources' }) +
        // This would fail the build if it were ever run.
        plugin('org.apache.maven.plugins:maven-javadoc-plugin:3.11.2', {
          goal: 'jar',
          configuration: '<javadocExecutable>/none</javadocExecutable>',
        }),
    }),
    'src/main/resources/a.txt': ' é${project.version}',
    ...schema('pages'),
  });
  expect(await after(it, main('one'))).toEqual(['one pages é1', true]);
  expect(await after(it, { ...main('two'), 'src/main/resources/plain.txt': 'x' })).toEqual([
    'two pages é1',
    false,
  ]);
  expect(await after(it, schema('clicks'))).toEqual(['two clicks é1', true]);
  expect(await after(it, { 'src/main/resources/a.txt': ' @project.artifactId@' })).toEqual([
    'two clicks app',
    true,
  ]);
  await it.reopen();
  expect([await after(it, main('three')), it.notices]).toEqual([['three clicks app', false], []]);
  expect(await contentsOf((await it.compile()).jar)).toEqual(await contentsOf((await it.package()).jar));
});

test('an unknown plugin that leaves the jar as it is runs once', async () => {
  const it = await mavenProject(onTestFinished, {
    'pom.xml': pom({ plugins: ant('process-classes', '<echo>hello</echo>') }),
  });
  expect(await after(it, { [MAIN]: printing('1') })).toEqual(['1', true]);
  expect(await after(it, { [MAIN]: printing('2') })).toEqual(['2', false]);
  expect(it.notices).toEqual([expect.stringContaining('whether maven-antrun-plugin:run changes the jar')]);
});

test('an unknown plugin that adds a file runs each time, until its inputs are declared', async () => {
  const it = await mavenProject(onTestFinished, {
    'pom.xml': pom({
      plugins: ant(
        'generate-resources',
        '<copy file="notes/a.txt" todir="target/classes" overwrite="true"/>',
      ),
    }),
  });
  const main = (word) => ({ [MAIN]: printing(`"${word} " + ${resource('a.txt')}`) });
  expect(await after(it, { ...main('one'), 'notes/a.txt': 'a' })).toEqual(['one a', true]);
  expect(await after(it, { 'notes/a.txt': 'b' })).toEqual(['one b', true]);
  expect(it.notices.at(-1)).toContain('"buildSteps"');

  const declared = (step) => ({
    'sparkloop.json': JSON.stringify({ buildSteps: { 'maven-antrun-plugin': step } }),
  });
  await after(it, declared({ inputs: ['notes'] }));
  expect(await after(it, main('two'))).toEqual(['two b', false]);
  expect(await after(it, { 'notes/a.txt': 'c' })).toEqual(['two c', true]);
  expect(await after(it, { ...declared('harmless'), [MAIN]: printing('3') })).toEqual(['3', false]);
});

test('service files are merged as in the shaded jar', async () => {
  const SERVICE = 'META-INF/services/java.sql.Driver';
  const merging =
    '<transformer implementation="org.apache.maven.plugins.shade.resource.ServicesResourceTransformer"/>';
  const it = await mavenProject(onTestFinished, {
    'pom.xml': pom({
      dependencies: dependency('com.h2database:h2:2.2.224'),
      plugins: plugin('shade', { goal: 'shade', configuration: `<transformers>${merging}</transformers>` }),
    }),
    [`src/main/resources/${SERVICE}`]: 'own.Driver\n',
  });
  const main = (word) => ({ [MAIN]: printing(`"${word} " + ${resource(SERVICE)}`) });
  await after(it, main('one'));
  expect(await after(it, main('two'))).toEqual(['two own.Driver\norg.h2.Driver\n', false]);
});

test('a jar that the pom installs at validate resolves, also after it has changed', async () => {
  const coordinates = '<groupId>test.sparkloop</groupId><artifactId>vendor</artifactId><version>1</version>';
  const it = await mavenProject(onTestFinished, {
    'pom.xml': pom({
      dependencies: dependency('test.sparkloop:vendor:1'),
      plugins: plugin('org.apache.maven.plugins:maven-install-plugin:3.1.3', {
        goal: 'install-file',
        phase: 'validate',
        configuration: `<file>vendor.jar</file>${coordinates}<packaging>jar</packaging>`,
      }),
    }),
    [MAIN]: printing(resource('vendor.txt')),
  });
  for (const text of ['first', 'second']) {
    await writeJar(join(it.root, 'vendor.jar'), { 'vendor.txt': text });
    expect(await it.output()).toBe(text);
  }
});

test('a Spring Boot job compiles warm, and is packaged both plain and repackaged', async () => {
  const it = await mavenProject(onTestFinished, bootProject());
  expect(await after(it, bootMain('1'))).toEqual(['app 1', true]);
  expect([await after(it, bootMain('2')), it.notices]).toEqual([['app 2', false], []]);
  const packaged = await it.package();
  expect(it.run(packaged)).toBe('app 2');
  expect(await listEntries(packaged.bootJar)).toContain('BOOT-INF/classes/Main.class');
});

test('Scala 3 compiles in the warm compiler', async () => {
  const it = await mavenProject(onTestFinished, {
    'pom.xml': pom({
      dependencies: dependency(`org.scala-lang:scala3-library_3:${SCALA_3}`),
      plugins: plugin('net.alchim31.maven:scala-maven-plugin:4.9.5', { goal: 'compile' }),
    }),
  });
  await expectScala3ToWork(it, 'app');
});
