import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { gradleEnv, sbtEnv } from '../support/build-tools';
import { writeJar } from '../support/jars';
import { mavenProject, rejection } from '../support/maven';
import { expectScala3ToWork, printing, SCALA_3 } from '../support/scala';
import { servedLibrary } from '../support/served-library';

const CONFIG = 'com.typesafe:config:1.4.3';

function sbtProject(version, settings, files = {}) {
  const build = `lazy val app = project.in(file(".")).settings(\n${settings.join(',\n')}\n)\n`;
  const all = { 'project/build.properties': `sbt.version=${version}\n`, 'build.sbt': build, ...files };
  return mavenProject(onTestFinished, all, sbtEnv());
}

function gradleProject(version, dependencies, more = '') {
  const declared = dependencies.map((one) => `  implementation ${one}\n`).join('');
  const files = {
    'settings.gradle': "rootProject.name = 'app'\n",
    'build.gradle': `plugins { id 'scala' }\nrepositories { mavenCentral() }\ndependencies {\n${declared}}\n${more}`,
  };
  return mavenProject(onTestFinished, files, gradleEnv(version, onTestFinished));
}

/** The build has Typesafe Config and lib/a.jar, and its `file` names that library's version on `line`. */
async function expectBuildToWork(it, file, line) {
  const main = (word) => ({
    'src/main/scala/Main.scala': printing(
      `"${word} " + com.typesafe.config.ConfigFactory.load().getString("a")`,
    ),
  });
  it.write({ ...main('one'), 'lib/README': '' });
  await writeJar(join(it.root, 'lib/a.jar'), { 'reference.conf': 'a = unmanaged' });
  const before = readdirSync(it.root);
  expect(await it.output()).toBe('one unmanaged');
  it.write(main('two'));
  expect([await it.output(), it.notices]).toEqual(['two unmanaged', []]);
  expect(readdirSync(it.root).filter((name) => !/^(?:target|build|\.gradle)$/.test(name))).toEqual(before);
  expect(it.run(await it.package())).toBe('two unmanaged');

  it.replace(file, '1.4.3', '0.0.404');
  const { failure } = await rejection(it.compile());
  expect(failure).toMatchObject({
    message: expect.stringContaining('0.0.404'),
    location: { file: join(it.root, file), line },
  });
  it.replace(file, '0.0.404', '1.4.3');
  expect(await it.output()).toBe('two unmanaged');
}

test.for(['1.3.13', '1.6.2', '1.9.9'])('sbt %s', async (version) => {
  const settings = [
    'scalaVersion := "2.13.16"',
    `libraryDependencies += "${CONFIG.split(':').join('" % "')}"`,
  ];
  await expectBuildToWork(await sbtProject(version, settings), 'build.sbt', 3);
});

test.for(['7.4.2', '8.11.1'])('Gradle %s', async (version) => {
  const dependencies = [
    `'${CONFIG}'`,
    "'org.scala-lang:scala-library:2.13.16'",
    "fileTree('lib') { include '*.jar' }",
  ];
  await expectBuildToWork(await gradleProject(version, dependencies), 'build.gradle', 4);
});

const DOWNLOADS = expect.stringMatching(/^Downloading libraries: \d+ files, [1-9][\d.]* [KM]?B$/);

test.for(['1.3.13', '1.12.6'])('sbt %s counts its downloads', async (sbt) => {
  const { version, url } = await servedLibrary(onTestFinished);
  const it = await sbtProject(sbt, [
    'scalaVersion := "2.13.16"',
    `resolvers += ("served" at "${url}").withAllowInsecureProtocol(true)`,
    `libraryDependencies += "test" % "served" % "${version}"`,
  ]);
  await it.model();
  expect(it.activities).toContainEqual(DOWNLOADS);
});

test.for(['7.4.2', '9.3.1'])('Gradle %s counts its downloads', async (gradle) => {
  const { version, url } = await servedLibrary(onTestFinished);
  const it = await gradleProject(
    gradle,
    [`'test:served:${version}'`, "'org.scala-lang:scala-library:2.13.16'"],
    `repositories { maven { url = '${url}'; allowInsecureProtocol = true } }`,
  );
  await it.model();
  expect(it.activities).toContainEqual(DOWNLOADS);
});

test('Scala 3 in sbt', async () => {
  await expectScala3ToWork(await sbtProject('1.12.6', [`scalaVersion := "${SCALA_3}"`]));
});

test('Scala 3 in Gradle', async () => {
  await expectScala3ToWork(await gradleProject('8.11.1', [`'org.scala-lang:scala3-library_3:${SCALA_3}'`]));
});

test("a generator in an sbt build's own code runs each time, so it is never stale", async () => {
  const generator = `Compile / resourceGenerators += Def.task {
    val made = (Compile / resourceManaged).value / "made.txt"
    IO.write(made, IO.read(baseDirectory.value / ("no" + "tes")))
    Seq(made)
  }`;
  const main = printing('scala.io.Source.fromResource("made.txt").mkString');
  const it = await sbtProject('1.12.6', ['scalaVersion := "2.13.16"', generator], {
    'src/main/scala/Main.scala': main,
  });
  for (const notes of ['one', 'two']) {
    it.write({ notes });
    expect(await it.output()).toBe(notes);
  }
  expect(it.notices.at(-1)).toContain('resourceGenerators for each build');
});

test("Gradle's processResources runs when a resource changes, and not for a source", async () => {
  const filter = "version = '7'\nprocessResources { expand(version: project.version) }\n";
  const it = await gradleProject('8.11.1', ["'org.scala-lang:scala-library:2.13.16'"], filter);
  const main = (word) => ({
    'src/main/scala/Main.scala': printing(`"${word}" + scala.io.Source.fromResource("a.txt").mkString`),
  });
  it.write({ ...main('one'), 'src/main/resources/a.txt': ' $version' });
  expect([await it.output(), it.count('Running')]).toEqual(['one 7', 1]);
  it.write(main('two'));
  expect([await it.output(), it.count('Running')]).toEqual(['two 7', 0]);
  it.write({ 'src/main/resources/a.txt': ' v$version' });
  expect([await it.output(), it.notices]).toEqual(['two v7', []]);
});
