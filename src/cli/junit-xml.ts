import type { TestResult } from '../runner/tests/test-result';

/** The report that CI servers read, in the form that Ant's JUnit task gave it. */
export function junitXml(results: TestResult[]): string {
  const suites = [...new Set(results.map(({ suite }) => suite))].flatMap((name) => {
    const tests = results.filter(({ suite }) => suite === name);
    return [
      `  <testsuite name="${attribute(name)}" ${totalsOf(tests)}>`,
      ...tests.flatMap(testCase),
      '  </testsuite>',
    ];
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${totalsOf(results)}>`,
    ...suites,
    '</testsuites>',
    '',
  ].join('\n');
}

function testCase({
  suite,
  name,
  status,
  durationMs,
  message = '',
  stack = '',
  output,
}: TestResult): string[] {
  const start = `    <testcase classname="${attribute(suite)}" name="${attribute(name)}" time="${seconds(durationMs)}"`;
  if (status === 'passed') return [`${start}/>`];
  const failure = `<failure message="${attribute(message)}">${text(`${message}\n${stack}`)}</failure>`;
  return [
    `${start}>`,
    `      ${status === 'skipped' ? '<skipped/>' : failure}`,
    ...(output === undefined ? [] : [`      <system-out>${text(output)}</system-out>`]),
    '    </testcase>',
  ];
}

function totalsOf(tests: TestResult[]): string {
  const count = (wanted: TestResult['status']): number =>
    tests.filter(({ status }) => status === wanted).length;
  const time = seconds(tests.reduce((sum, { durationMs }) => sum + durationMs, 0));
  return `tests="${tests.length}" failures="${count('failed')}" errors="0" skipped="${count('skipped')}" time="${time}"`;
}

function seconds(ms: number): string {
  return (ms / 1000).toFixed(3);
}

/** XML has no way to write most control characters, or half of a surrogate pair. */
function text(value: string): string {
  return value
    .replace(/[^\t\n\r\u0020-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu, '\uFFFD')
    .replace(/[&<>"\r]/g, reference);
}

function attribute(value: string): string {
  return text(value).replace(/[\t\n]/g, reference);
}

function reference(letter: string): string {
  return `&#${letter.charCodeAt(0)};`;
}
