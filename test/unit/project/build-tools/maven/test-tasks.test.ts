import { expect, test } from 'vitest';
import { testTasksOf } from '../../../../../src/project/build-tools/maven/test-tasks';
import { classesOf } from '../../../../../src/project/tests/test-task';

const JUPITER = 'org.junit.platform:junit-platform-engine';

function element(name, content) {
  const children = Array.isArray(content) ? content.map((item) => ['item', item]) : Object.entries(content);
  return typeof content === 'string'
    ? { name, value: content, attributes: [], children: [] }
    : { name, value: '', attributes: [], children: children.map((child) => element(...child)) };
}

function tasksOf(
  configuration,
  { plugin = 'maven-surefire-plugin', version = '3.2.5', jars = [JUPITER], properties = {} } = {},
) {
  const execution = {
    plugin,
    version,
    goal: 'test',
    phase: null,
    configuration: element('configuration', configuration),
  };
  const module = { id: 'g:app', pom: '/p/app/pom.xml', properties, executions: [execution] };
  const classpath = jars.map((id) => ({ id, file: `/r/${id}.jar` }));
  return testTasksOf(module, { classpath, launcher: [], userProperties: {}, localRepository: '/r' }, '/p');
}

test("Surefire's argLine is filled in and split as Maven does", () => {
  const argLine = '@{argLine} ${jacoco} -Da="b c"\n -Dpath=C:\\x -javaagent:${org.mockito:mockito-core:jar}';
  const { tasks } = tasksOf(
    { argLine },
    { jars: [JUPITER, 'org.mockito:mockito-core'], properties: { argLine: '-Xmx2g' } },
  );
  expect(tasks[0].javaOptions).toEqual([
    '-ea',
    '-Xmx2g',
    '-Da=b c',
    '-Dpath=C:\\x',
    '-javaagent:/r/org.mockito:mockito-core.jar',
  ]);
});

test.for([
  [{}, '3.2.5', ['a.JoinTest', 'a.JoinTests', 'a.TestJoin']],
  [{}, '2.12.4', ['a.JoinTest', 'a.TestJoin']],
  [
    { includes: ['**/*IT.java', 'a.Join*'], excludes: ['**/*Tests.*'] },
    '3.2.5',
    ['a.JoinTest', 'a.JoinIT', 'a.JoinTest$ATest'],
  ],
  [{ includes: ['%regex[.*Join.*]', '!JoinIT'] }, '3.2.5', ['a.JoinTest', 'a.JoinTests', 'a.TestJoin']],
])('Surefire with %j in version %s takes its classes', ([configuration, version, taken]) => {
  const [task] = tasksOf(configuration, { version, jars: ['junit:junit'] }).tasks;
  expect(
    ['a.JoinTest', 'a.JoinTests', 'a.TestJoin', 'a.JoinIT', 'a.JoinTest$ATest'].filter(classesOf(task)),
  ).toEqual(taken);
});

test('forks, folders and skipping are followed', () => {
  expect(tasksOf({ reuseForks: 'false', workingDirectory: 'target' }).tasks).toMatchObject([
    { suitesPerJvm: 1, cwd: '/p/app/target' },
  ]);
  expect(tasksOf({ forkCount: '0', argLine: '-Dunused' }).tasks).toMatchObject([
    { javaOptions: ['-ea'], optionsVariable: 'MAVEN_OPTS', cwd: '/p' },
  ]);
  expect(tasksOf({}, { properties: { skipTests: 'true' } }).tasks).toEqual([]);
});

test('what Maven would not run, or Sparkloop cannot, is said', () => {
  expect(tasksOf({}, { version: '2.12.4' })).toEqual({
    tasks: [],
    notices: [expect.stringContaining('2.22 or later')],
  });
  expect(tasksOf({}, { jars: ['org.scalatest:scalatest_2.12'] }).notices).toEqual([
    expect.stringContaining('scalatest-maven-plugin'),
  ]);
  expect(tasksOf({}, { jars: ['org.testng:testng'] }).tasks[0].obstacle).toBe('they use TestNG');
});

test("ScalaTest's plugin gives its tags, its config and its suites", () => {
  const configuration = {
    tagsToExclude: 'slow, db',
    config: 'a=b',
    wildcardSuites: 'a.b',
    suffixes: '(?<!Integration)Spec',
  };
  const [task] = tasksOf(configuration, { plugin: 'scalatest-maven-plugin' }).tasks;
  expect(task.frameworks).toEqual([
    { launcher: 'scalatest', arguments: ['-l', 'slow', '-l', 'db', '-Da=b'] },
  ]);
  expect(['a.b.c.XSpec', 'a.b.IntegrationSpec', 'a.XSpec'].filter(classesOf(task))).toEqual(['a.b.c.XSpec']);
});
