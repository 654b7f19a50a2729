import { join } from 'node:path';
import * as v from 'valibot';
import { describe, expect, onTestFinished, test } from 'vitest';
import { SourceSuites } from '../../../src/project/tests/source-suites';
import { matchesTest, parseFilter } from '../../../src/project/tests/test-filter';
import { testRootsOf } from '../../../src/project/tests/test-roots';
import { classesOf, TestTask } from '../../../src/project/tests/test-task';
import { scratchFolder } from '../../support/scratch';

function suitesIn(files) {
  const suites = new SourceSuites().suitesIn([scratchFolder(onTestFinished, files)]);
  return Object.fromEntries(suites.map(({ name, tests }) => [name, tests.map((one) => one.name)]));
}

describe('tests in sources', () => {
  test('Java has annotated, inherited and nested ones', () => {
    const files = {
      'Base.java':
        'package a; abstract class Base { @org.junit.Test(timeout = 1) public void inherited() {} }',
      'OneTest.java': `package a; class OneTest extends Base {
        @BeforeEach void start() {}
        @ParameterizedTest @ValueSource(ints = {1}) @DisplayName("x") void cases(int n) {}
        // @Test void commented() {}
        @Nested class Inner { @TestFactory Stream<DynamicTest> made() { return null; } } }`,
      'Helper.java': 'package a; class Helper { void test() {} }',
    };
    expect(suitesIn(files)).toEqual({ 'a.OneTest': ['inherited', 'cases'], 'a.OneTest$Inner': ['made'] });
  });

  test.for([
    [
      'AnyFunSuite',
      'test("a \\"b\\"") {}; ignore("""c""", Slow) {}; test(s"$n") {}; test("d" + n) {}',
      ['a "b"', 'c'],
    ],
    [
      'AnyFlatSpec',
      '"A" should "b" in {}\n it must "c" taggedAs Slow in {}\n behavior of "D"\n it can "e" is pending',
      ['A should b', 'A must c', 'D can e'],
    ],
    ['AnyWordSpec', '"A" when { "empty" should { "b" in { x should "c" } } }', ['A when empty should b']],
    ['AnyFreeSpec', '"A" - { "b" - { "c" in {} } }', ['A b c']],
    ['AnyFunSpec', 'describe("A") { it("b") {} }', ['A b']],
    ['AnyFeatureSpec', 'Feature("A") { Scenario("b") {} }', ['Feature: A Scenario: b']],
    ['munit.FunSuite', 'test("a".ignore) {}; fixture.test("b") { x => }', ['a', 'b']],
    [
      'org.specs2.mutable.Specification',
      '"A" should { "b" in {} }\n "C" >> { "d" >> { ok } }',
      ['A should::b', 'C::d'],
    ],
  ])('%s has the names that its results will have', ([parent, body, names]) => {
    expect(suitesIn({ 'A.scala': `package a\nclass A extends ${parent} {\n${body}\n}` })).toEqual({
      'a.A': names,
    });
  });

  test('a Scala suite is known by a parent of its parent, also in Scala 3 and in another encoding', () => {
    const files = {
      'Base.scala':
        'import org.scalatest.funsuite.AnyFunSuite\ntrait Base extends AnyFunSuite\ncase class Row(n: Int)',
      'Made.scala': 'class Made extends Base { names.foreach(name => test(name) {}) }',
      'New.scala': Buffer.from('\ufeffclass New extends Base:\r\n  test("größe"):\r\n    ()\r\n', 'utf16le'),
    };
    expect(suitesIn(files)).toEqual({ Made: [], New: ['größe'] });
  });

  test("the folders of all modules are found, and none in a build's output", async () => {
    const paths = ['src/test/java/A.java', 'etl/src/test/scala/B.scala', 'target/x/src/test/C.java'];
    const root = scratchFolder(onTestFinished, {
      'pom.xml': '',
      ...Object.fromEntries(paths.map((path) => [path, ''])),
    });
    expect((await testRootsOf(root)).sort()).toEqual([join(root, 'etl/src/test'), join(root, 'src/test')]);
  });
});

test.for([
  ['JoinTest', true],
  ['com.acme.JoinTest', true],
  ['acme.JoinTest', false],
  ['com.*', true],
  ['*Join???t', true],
  ['Join', false],
  ['#inner', true],
  ['/p/src/JoinTest.java', true],
  ['/p/src', true],
  ['/p/**/Join*.java#inner', true],
  ['/p/other', false],
])('the filter %s takes com.acme.JoinTest: %s', ([text, isTaken]) => {
  expect(parseFilter(text).takes('com.acme.JoinTest', '/p/src/JoinTest.java')).toBe(isTaken);
});

test("a test's name is text, and a method stands for its cases", () => {
  expect(parseFilter('A#a #1 (b)?').test).toBe('a #1 (b)?');
  const pairs = [
    ['parses', 'parses(int)[2]'],
    ['a.c', 'abc'],
    ['a*c?', 'a b c?'],
    ['parse', 'parses'],
  ];
  expect(pairs.map(([glob, name]) => matchesTest(glob, name))).toEqual([true, false, true, false]);
});

test("a task's patterns are Ant's or Java's", () => {
  const patterns = [{ includes: ['**/*Test.class', '%regex[(?i)\\Qa/b\\E/it.*]'], excludes: ['**/*$*'] }];
  const takes = classesOf(v.parse(TestTask, { name: '', frameworks: [], cwd: '', patterns }));
  expect(['ATest', 'a.b.ITJoin', 'a.A$BTest', 'a.Tests'].map(takes)).toEqual([true, true, false, false]);
});
