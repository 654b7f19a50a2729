import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { discover, parseSource } from '../../../src/project/discovery/mains';
import { tokenize } from '../../../src/project/discovery/tokens';

const mainsOf = (language, text) =>
  discover([{ module: '.', types: parseSource(`A.${language}`, text) }]).mains.map(
    ({ mainClass }) => mainClass,
  );

const MAIN = {
  java: 'public static void main(String[] a) {}',
  scala: 'def main(a: Array[String]): Unit = {}',
};
const TYPE = { java: 'class', scala: 'object' };
const PIECES = [
  '{',
  '}',
  '(',
  ')',
  '[',
  "'",
  '"',
  '"""',
  '//',
  '/*',
  '*/',
  '\\',
  '$',
  '${',
  '`',
  '\n',
  '@',
  '.',
  ';',
  'é',
];

/** Comments and literals that hold all that could mislead, each quoted as its language demands. */
function noise(language) {
  const bait = fc
    .array(fc.constantFrom(...PIECES, `${TYPE[language]} Fake { ${MAIN[language]} }`))
    .map((pieces) => pieces.join(' '));
  const escaped = bait.map((text) => JSON.stringify(text));
  const uncommented = bait.map((text) => text.replaceAll('*', ''));
  const common = [
    escaped,
    bait.map((text) => `// ${text.replaceAll('\n', '')}\n`),
    fc.constantFrom(`'"'`, `'{'`, `'\\''`, `'\\\\'`),
  ];
  if (language === 'java') {
    return fc.oneof(
      ...common,
      uncommented.map((text) => `/* /* ${text} */`),
      escaped.map((text) => `"""\n " ${text.slice(1)}""`),
    );
  }
  const raw = bait.map((text) => text.replaceAll('"""', '"'));
  return fc.letrec((tie) => ({
    any: fc.oneof(
      { maxDepth: 4 },
      ...common,
      uncommented.map((text) => `/* ${text} /* ${text} */ ${text} */`),
      raw.map((text) => `""" ${text} """"`),
      fc
        .tuple(escaped, tie('any'))
        .map(([text, inner]) => `s${text.slice(0, -1).split('$').join('$$')}\${ { ${inner} } }"`),
      fc
        .tuple(raw, tie('any'))
        .map(([text, inner]) => `f""" ${text.split('$').join('$$')} \${ ${inner} } """`),
    ),
  })).any;
}

describe.each(['java', 'scala'])('%s', (language) => {
  test('no comment or literal hides code or passes for it', () => {
    fc.assert(
      fc.property(fc.array(noise(language)), (noises) => {
        const code = tokenize(noises.map((text) => `${text} x `).join(''), language).filter(
          ({ kind }) => kind !== 'literal',
        );
        expect(code.map(({ text }) => text)).toEqual(noises.map(() => 'x'));
      }),
      { seed: 4, numRuns: 500 },
    );
  });

  test('exactly the types with a main are found', () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.boolean(), noise(language), noise(language))), (types) => {
        const source = types.map(
          ([runs, before, after], at) =>
            `${TYPE[language]} T${at} { ${before} ; ${runs ? MAIN[language] : ''}\n ${after} }`,
        );
        expect(mainsOf(language, `package p;\n${source.join('\n')}`)).toEqual(
          types.flatMap(([runs], at) => (runs ? [`p.T${at}`] : [])),
        );
      }),
      { seed: 5, numRuns: 300 },
    );
  });

  test('whatever is being typed below a main, the main is still found', () => {
    const words =
      'package import class object trait interface enum record extends with def main A B _ , < => \\u0022'.split(
        ' ',
      );
    fc.assert(
      fc.property(fc.array(fc.constantFrom(...PIECES, ...words), { size: 'large' }), (typed) => {
        expect(mainsOf(language, `${TYPE[language]} Job { ${MAIN[language]}\n${typed.join(' ')}`)).toContain(
          'Job',
        );
      }),
      { seed: 6, numRuns: 500 },
    );
  });

  test.each(['{', '(', '/*', 's"${', 'class A {', 'package a {', 'package a;', 'import a.b;', '@a ', '"\\'])(
    'an endless run of %s overflows nothing',
    (piece) => {
      expect(
        mainsOf(language, `${TYPE[language]} Job { ${MAIN[language]} }\n${piece.repeat(100_000)}`),
      ).toEqual(['Job']);
    },
  );

  test('types that extend each other have no main', () => {
    expect(
      mainsOf(language, `class A extends B {}\nclass B extends A {}\n${TYPE[language]} C extends A {}`),
    ).toEqual([]);
  });
});

test.each([
  ['import org.tupol.spark.SparkApp\nobject A extends SparkApp[C, Unit]', ['A']],
  ['import org.tupol.spark._\nabstract class B extends SparkFun[C, Unit](f)\nobject A extends B', ['A']],
  ['import other.App\nobject A extends App', []],
  ['object A extends { val early = 1 } with App', ['A']],
  ['object B { f(raw"\\"); f(\'symbol) }\nobject A extends App', ['A']],
])('in Scala, %j has the mains %j', (text, mains) => {
  expect(mainsOf('scala', text)).toEqual(mains);
});

test('a Java escape does not shift the place of what follows it', () => {
  const [type] = parseSource('A.java', 'class Caf\\u00e9 {\n  public static void main(String[] a) {} }');
  expect(type).toMatchObject({ binaryName: 'Café', location: { line: 2, column: 22 } });
});
