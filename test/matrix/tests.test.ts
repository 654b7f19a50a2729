import { expect, onTestFinished, test } from 'vitest';
import { gradleEnv, sbtEnv } from '../support/build-tools';
import { cliFor } from '../support/cli';
import { aggregator, dependency, plugin, pom } from '../support/maven';
import { scratchFolder } from '../support/scratch';
import { junitClass, OPENS, SHOP_EDITS, shopPom, verdictsIn } from '../support/shop-tests';
import { SPARKS } from '../support/spark-projects';
import { expectVerdictsOf, testFixture } from '../support/tool-verdicts';

const SCALA_EDIT = ['src/test/scala/shop/LabelsTest.scala', '(1), "gift"', '(1), "sale"'];
const projectOf = (files, env) => cliFor(scratchFolder(onTestFinished, files), onTestFinished, env);

test.for([
  ['maven', () => ({})],
  ['sbt', sbtEnv],
  ['gradle', () => gradleEnv('8.11.1', onTestFinished)],
])("all five frameworks give the verdicts of %s's own reports", async ([tool, env]) => {
  const files = testFixture('java', 'scala', tool);
  const runs = await expectVerdictsOf(tool, projectOf(files, env()), files, [SHOP_EDITS[0], SCALA_EDIT]);
  expect(runs.map(({ stderr }) => stderr).join()).not.toMatch(/new JVM|replaced| builds /);
});

test.for([
  ['maven', () => ({})],
  ['sbt', sbtEnv],
])(
  'under %s, a suite that aborts fails, and Scala tests are listed and chosen by name',
  async ([tool, env]) => {
    const cli = projectOf(testFixture('java', 'scala', 'broken', tool), env());
    expect((await cli.json(['test', 'BrokenSpec'])).tests).toMatchObject([
      { name: '(suite)', status: 'failed', message: expect.stringContaining('no fixture'), line: 7 },
    ]);
    const names = [
      'LabelSpec#A label should name a refund',
      'LabelsTest#a sale, too',
      'RefundsTest#A refund should::be named',
    ];
    const listed = (await cli(['test', '--list'])).stdout.split('\n');
    expect(listed).toEqual(expect.arrayContaining(names.map((name) => `shop.${name}`)));
    const { tests } = await cli.json(['test', ...names]);
    const passed = tests.filter(({ status }) => status === 'passed');
    expect(passed.map(({ suite, name }) => `${suite}#${name}`).sort()).toEqual(
      names.map((name) => `shop.${name}`),
    );
  },
);

test("JUnit's verdicts are Surefire's on Spark 4", async () => {
  const files = { ...testFixture('java'), 'pom.xml': shopPom({ spark: SPARKS[1] }) };
  await expectVerdictsOf('maven', projectOf(files), files, SHOP_EDITS);
});

test('a build that does not open the JDK to Spark fails as under its tool, with the remedy', async () => {
  const cli = projectOf({
    'pom.xml': shopPom({ argLine: '' }),
    ...junitClass('OneTest', { starts: 'spark();' }),
  });
  expect((await cli.json(['test'])).tests).toMatchObject([
    {
      status: 'failed',
      message: expect.stringContaining('Add --add-opens=java.base/sun.nio.ch=ALL-UNNAMED'),
    },
  ]);
});

test.for([
  ['true', 'failed'],
  ['false', 'passed'],
])('with reuseForks %s, a suite that expects no view of an earlier one has %s', async ([reuse, status]) => {
  const body = 'spark().range(1).createTempView("seen");';
  const files = {
    'pom.xml': shopPom({ surefire: `<reuseForks>${reuse}</reuseForks>` }),
    ...junitClass('ATest', { first: body }),
    ...junitClass('BTest', { second: body }),
  };
  expect(verdictsIn(await projectOf(files).json(['test']))).toEqual({ first: 'passed', second: status });
});

test('Mockito, a thread that is left and a class that replaces one of Spark leave verdicts true', async () => {
  const mocks = `org.apache.spark.SparkContext fake = org.mockito.Mockito.mock(org.apache.spark.SparkContext.class);
    org.mockito.Mockito.when(fake.appName()).thenReturn("fake"); assertEquals("fake", fake.appName());
    assertEquals(3, spark().range(3).count()); spark().stop();`;
  const cli = projectOf({
    'pom.xml': shopPom({ dependencies: dependency('org.mockito:mockito-core:5.14.2', 'test') }),
    ...junitClass('MockTest', { mocks }),
    ...junitClass('ThreadTest', {
      leaves: 'new Thread(() -> { while (true) java.util.concurrent.locks.LockSupport.park(); }).start();',
    }),
  });
  const runs = [];
  for (const filter of ['MockTest', 'MockTest', 'ThreadTest', 'MockTest'])
    runs.push(await cli.json(['test', filter]));
  expect(
    runs.map(({ state }) => state),
    runs.map(({ stderr }) => stderr).join(),
  ).toEqual(Array(4).fill('FINISHED'));
  expect(runs[1].sessionId).toBe(runs[0].sessionId);
  expect(runs[2].stderr).toContain('left its thread');

  cli.write({
    'src/test/java/org/apache/commons/text/WordUtils.java':
      'package org.apache.commons.text; public class WordUtils {}',
  });
  expect(await cli.json(['test', 'ThreadTest'])).toMatchObject({
    state: 'FINISHED',
    stderr: expect.stringContaining('replaces the class org.apache.commons.text.WordUtils'),
  });
});

test("a module uses a sibling's tests, and Maven builds those that need filtering or its folders", async () => {
  const junit = dependency('junit:junit:4.13.2', 'test');
  const suite = (expression) => ({
    'app/src/test/java/AppTest.java': `public class AppTest extends Base {
      @org.junit.Test public void reads() throws Exception { org.junit.Assert.assertEquals("core 1", word() + ${expression}); } }`,
  });
  const resource = 'new String(getClass().getResourceAsStream("/version.txt").readAllBytes())';
  const app = (build = '') =>
    pom({ build, dependencies: junit + dependency('test:core:1', 'test', '<type>test-jar</type>') });
  const cli = projectOf({
    'pom.xml': aggregator('core', 'app'),
    'core/pom.xml': pom({ name: 'core', dependencies: junit, plugins: plugin('jar', { goal: 'test-jar' }) }),
    'core/src/test/java/Base.java': 'public class Base { String word() { return "core "; } }',
    'app/pom.xml': app(),
    'app/src/test/resources/version.txt': '${project.version}',
    ...suite('1'),
  });
  const expectRun = async (stderr) => {
    const run = await cli.json(['test']);
    expect(run, run.stderr).toMatchObject({ tests: [{ status: 'passed' }], stderr });
  };
  await expectRun(expect.not.stringContaining('Maven builds'));
  cli.write(suite('(new java.io.File("target/test-classes/version.txt").exists() ? 1 : 0)'));
  await expectRun(expect.stringContaining('because a test names target/test-classes'));
  cli.write(suite('(System.getProperty("java.class.path").contains("app/target") ? 1 : 0)'));
  await expectRun(expect.stringContaining('because a test names java.class.path'));
  cli.write(suite('(getClass().getResource("/").getPath().contains("app/target") ? 1 : 0)'));
  expect((await cli(['test', '--fresh'])).exitCode).toBe(0);
  const filtered =
    '<testResources><testResource><directory>src/test/resources</directory><filtering>true</filtering></testResource></testResources>';
  cli.write({ ...suite(resource), 'app/pom.xml': app(filtered) });
  await expectRun(expect.stringContaining('because their resources are filtered'));
  const { id } = await cli.json(['test']);
  expect((await cli(['logs', id, '--build'])).stderr).not.toContain('BUILD SUCCESS');
  cli.write({ 'app/src/test/resources/version.txt': '2' });
  expect((await cli.json(['test'])).tests).toMatchObject([{ status: 'failed', actual: 'core 2' }]);
});

test("sbt's own JVM options, test->test, and a filter in the build's code are followed", async () => {
  const cli = projectOf(
    {
      '.jvmopts': `-Dfrom=jvmopts\n${OPENS.replaceAll(' ', '\n')}`,
      'project/build.properties': 'sbt.version=1.12.6',
      'build.sbt': `ThisBuild / scalaVersion := "2.13.16"
lazy val core = project.settings(libraryDependencies += "org.scalameta" %% "munit" % "1.0.0" % Test)
lazy val app = project.dependsOn(core % "test->test").settings(Test / javaOptions += "-Dfrom=unused")
lazy val chosen = project.dependsOn(core % "test->test").settings(Test / testOptions += Tests.Filter(_.endsWith("Kept")))`,
      'core/src/test/scala/Base.scala':
        'abstract class Base extends munit.FunSuite { test(getClass.getName)(assertEquals(sys.props("from"), "jvmopts")) }',
      'app/src/test/scala/App.scala': 'class InApp extends Base',
      'chosen/src/test/scala/Chosen.scala': 'class Kept extends Base\nclass Dropped extends Base',
    },
    sbtEnv(),
  );
  const run = await cli.json(['test']);
  expect(verdictsIn(run), run.stderr).toEqual({ InApp: 'passed', Kept: 'passed' });
  expect(run.stderr.match(/sbt builds [^,]*/g)).toEqual(['sbt builds the tests of chosen']);
});

test("Gradle's filter, JUnit 4 categories, and a task that tests need are followed", async () => {
  const suite = (name, annotation = '') => ({
    [`src/test/java/${name}.java`]: `public class ${name} { ${annotation} @org.junit.Test public void in${name}() {
      org.junit.Assert.assertNotNull(getClass().getResource("/made.txt")); } }`,
  });
  const cli = projectOf(
    {
      'settings.gradle': "rootProject.name = 'app'",
      'build.gradle': `plugins { id 'java' }
repositories { mavenCentral() }
dependencies { testImplementation 'junit:junit:4.13.2' }
def made = layout.buildDirectory.dir('made')
tasks.register('make') { outputs.dir made; doLast { made.get().file('made.txt').asFile.text = 'x' } }
sourceSets.test.resources.srcDir tasks.make
test { useJUnit { excludeCategories 'java.lang.Cloneable' }; filter { excludeTestsMatching '*Slow' } }`,
      ...suite('Quick'),
      ...suite('VerySlow'),
      ...suite('Marked', '@org.junit.experimental.categories.Category(Cloneable.class)'),
    },
    gradleEnv('8.11.1', onTestFinished),
  );
  const run = await cli.json(['test']);
  expect(verdictsIn(run), run.stderr).toEqual({ inQuick: 'passed' });
  expect(run.stderr).toContain('because they need make');
});
