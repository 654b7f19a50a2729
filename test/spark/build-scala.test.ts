import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { listEntries } from '../../src/common/jar';
import { aggregator, contentsOf, dependency, mavenProject, rejection, scalaPom } from '../support/maven';
import { printing } from '../support/scala';

describe('in one warm Scala 2.12', () => {
  const scala = (name) => `app/src/main/scala/${name}.scala`;
  const java = (name) => `app/src/main/java/${name}.java`;
  const MAIN = scala('Main');
  let it;
  let cleanUp;

  beforeAll(async () => {
    it = await mavenProject((cleanup) => (cleanUp = cleanup), {
      'pom.xml': aggregator('app', 'common'),
      'common/pom.xml': scalaPom('2.12.18', {
        name: 'common',
        dependencies: dependency('org.scala-lang:scala-reflect:2.12.18'),
      }),
      'app/pom.xml': scalaPom('2.12.18', {
        dependencies: dependency('test:common:1'),
        configuration: '<args><arg>-deprecation</arg></args>',
      }),
    });
  });
  afterAll(() => cleanUp());
  beforeEach(() => {
    for (const sources of ['app/src', 'common/src'])
      if (existsSync(join(it.root, sources))) it.remove(sources);
    it.notices.length = 0;
    return () => expect(it.notices).toEqual([]);
  });

  test('constants cross between Scala, Java and a sibling module', async () => {
    const sibling = (n) => ({ 'common/src/main/scala/Far.scala': `object Far { final val N = ${n} }` });
    const inJava = (n) => ({ [java('J')]: `public class J { public static final int N = ${n} + 0; }` });
    const inScala = (n) => ({ [scala('S')]: `object S { final val N = ${n} }` });
    it.write({
      ...sibling(1),
      ...inJava(1),
      ...inScala(1),
      [java('K')]: 'public class K { public static int n() { return J.N + S.N(); } }',
      [MAIN]: printing('List(Far.N, J.N, S.N, K.n).mkString'),
    });
    expect(await it.output()).toBe('1112');
    for (const [edit, output] of [
      [sibling(2), '2112'],
      [inJava(3), '2314'],
      [inJava(4), '2415'],
      [inScala(5), '2459'],
    ]) {
      it.write(edit);
      expect(await it.output()).toBe(output);
    }
  });

  test('unsaved text is compiled ahead of its save, and never runs or reaches a jar', async () => {
    const MACRO = 'common/src/main/scala/Noted.scala';
    const notes = join(it.root, 'expansions.txt');
    const noting = (mark) => `import scala.language.experimental.macros
      object Noted {
        def apply(word: String): String = macro expand
        def expand(c: scala.reflect.macros.blackbox.Context)(word: c.Tree): c.Tree = {
          val out = new java.io.FileWriter(${JSON.stringify(notes)}, true)
          out.write("${mark}" + word)
          out.close()
          word
        }
      }`;
    const saying = (word) => printing(`Noted("${word}")`);
    const type = (path, text) => it.project.precompile({ [join(it.root, path)]: text }, it.operation());
    const compiled = () => readFileSync(notes, 'utf8').replaceAll('"', '');

    it.write({ [MACRO]: noting('+'), [MAIN]: saying('one') });
    expect(await it.output()).toBe('one');
    await type(MAIN, saying('two'));
    expect(compiled()).toBe('+one+two');
    it.write({ [MAIN]: saying('two') });
    expect([await it.output(), compiled()]).toEqual(['two', '+one+two']);

    await type(MACRO, noting('unsaved'));
    await type(MAIN, saying('three'));
    expect(await it.output()).toBe('two');
    expect(compiled()).toMatch(/^\+one\+two\+three(\+two)+$/);
    await type(MAIN, 'object Main { def');
    expect(await it.output()).toBe('two');
  });

  test('constants that are edited into a circle do not keep their old value', async () => {
    const inJava = (name, value) => ({
      [java(name)]: `public class ${name} { public static final int N = ${value}; }`,
    });
    const inScala = (name, value) => ({ [scala(name)]: `object ${name} { final val M = ${value} }` });
    it.write({
      ...Object.fromEntries(['X', 'Y', 'Z'].map((name) => [scala(name), `class ${name}`])),
      ...inJava('J', 'K.N'),
      ...inJava('K', 7),
      ...inScala('S', 'T.M'),
      ...inScala('T', 7),
      [MAIN]: printing('List(J.N, S.M).mkString'),
    });
    expect(await it.output()).toBe('77');
    it.write(inJava('K', 'J.N'));
    expect(await it.output()).toBe('07');
    it.write(inScala('T', 'S.M'));
    expect((await rejection(it.compile())).problems[0].message).toMatch(/^recursive value M/);
  });

  test("a sibling's macro is expanded again when only its body changes", async () => {
    const macro = (word) => ({
      'common/src/main/scala/M.scala': `import scala.language.experimental.macros
        object M { def word: String = macro impl
          def impl(c: scala.reflect.macros.blackbox.Context): c.Tree = c.universe.Literal(c.universe.Constant("${word}")) }`,
    });
    it.write({ ...macro('one'), [MAIN]: printing('M.word') });
    expect(await it.output()).toBe('one');
    it.write(macro('two'));
    expect(await it.output()).toBe('two');
  });

  test('new members of a package take over names, and deleted ones give them back', async () => {
    it.write({
      [scala('User')]: 'package p\nobject User { def text = classOf[Exception].getName + identity(1) }',
      [scala('A')]: 'class A',
      [scala('B')]: 'class B',
      [MAIN]: printing('p.User.text'),
    });
    expect(await it.output()).toBe('java.lang.Exception1');
    it.write({ [scala('Own')]: 'package p\nclass Exception' });
    expect(await it.output()).toBe('p.Exception1');
    it.write({ [scala('package')]: 'package object p { def identity(n: Int) = 2 }' });
    expect(await it.output()).toBe('p.Exception2');
    it.remove(scala('Own'));
    it.remove(scala('package'));
    const build = await it.compile();
    expect(it.run(build)).toBe('java.lang.Exception1');
    expect((await listEntries(build.jar)).filter((name) => name.startsWith('p/'))).toEqual([
      'p/User$.class',
      'p/User.class',
    ]);
  });

  test('an inferred type that is out of date causes no false error', async () => {
    it.write({
      ...Object.fromEntries(['X', 'Y', 'Z'].map((name) => [scala(name), `class ${name}`])),
      [scala('Low')]: 'object Low { def value = 1 }',
      [scala('Middle')]: 'object Middle { def value = Low.value }',
      [MAIN]: printing('Middle.value.abs'),
    });
    expect(await it.output()).toBe('1');
    it.write({ [scala('Low')]: 'object Low { def value = "a" }' });
    expect((await rejection(it.compile())).problems[0].message).toMatch(/abs is not a member of String/);
    it.write({ [MAIN]: printing('Middle.value.toUpperCase') });
    expect(await it.output()).toBe('A');
  });

  test('problems have their places, and a revert gives the old jar', async () => {
    it.write({
      [MAIN]: printing('1'),
      [scala('Old')]: 'object Old { def day = new java.util.Date().getDay }',
    });
    const good = await it.compile();
    it.write({ [MAIN]: 'object Main {\n\t\tval a = "é" + missing\n}' });
    expect((await rejection(it.compile())).problems).toEqual([
      {
        severity: 'error',
        message: 'not found: value missing',
        location: { file: join(it.root, MAIN), line: 2, column: 17 },
      },
    ]);
    it.write({ [MAIN]: printing('1') });
    expect((await it.compile()).jar).toBe(good.jar);
    it.write({ [MAIN]: printing('2') });
    expect((await it.compile()).warnings).toMatchObject([
      { location: { file: join(it.root, scala('Old')), line: 1 } },
    ]);
  });
});

test("Scala 2.13 with a compiler plugin gives Maven's classes, and Maven's errors have their places", async () => {
  const plugin =
    '<groupId>com.olegpy</groupId><artifactId>better-monadic-for_2.13</artifactId><version>0.3.1</version>';
  const it = await mavenProject(onTestFinished, {
    'pom.xml': scalaPom('2.13.16', {
      configuration: `<compilerPlugins><compilerPlugin>${plugin}</compilerPlugin></compilerPlugins>`,
    }),
    // Without the plugin this needs a withFilter, which Either lacks.
    'src/main/scala/Main.scala': printing(
      'for ((a, b) <- Right((1, 2)): Either[String, (Int, Int)]) yield a + b',
    ),
  });
  const warm = await it.compile();
  expect([it.run(warm), it.notices]).toEqual(['Right(3)', []]);
  expect(await contentsOf(warm.jar)).toEqual(await contentsOf((await it.package()).jar));

  it.write({ 'src/main/scala/Main.scala': printing('missing') });
  expect((await rejection(it.package())).problems).toMatchObject([
    {
      message: 'not found: value missing',
      location: { file: join(it.root, 'src/main/scala/Main.scala'), line: 2 },
    },
  ]);
});
