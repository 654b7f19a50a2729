import { execFile } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import type { Bench } from './bench';
import { untilQuiet } from './quiet';
import { sbtShell, writeSbtBuild } from './shells';
import { repeat, report, timed } from './stats';

const EDITS = 20;
const TOOL_TURNS = 3;

/** Each edit changes a number in the code under test, and leaves the test green. */
const EXAMPLES = {
  java: {
    file: 'src/main/java/com/example/SalesReport.java',
    edit: (text: string, turn: number) => text.replace('.gt(0)', `.between(1, ${1000 + turn})`),
    suite: 'SalesReportTest',
    flag: '-Dtest=SalesReportTest',
    sbt: `libraryDependencies ++= Seq("org.apache.spark" %% "spark-sql" % "4.0.1" % Provided, "com.github.sbt.junit" % "jupiter-interface" % "0.15.1" % Test, "org.junit.jupiter" % "junit-jupiter" % "5.13.4" % Test)\nscalaVersion := "2.13.16"`,
  },
  scala: {
    file: 'src/main/scala/com/example/WeatherReport.scala',
    edit: (text: string, turn: number) => text.replace('celsius < 0', `celsius < 0.00${turn}`),
    suite: 'WeatherReportSuite',
    flag: '-Dsuites=com.example.WeatherReportSuite',
    sbt: `libraryDependencies ++= Seq("org.apache.spark" %% "spark-sql" % "3.5.6" % Provided, "org.scalatest" %% "scalatest" % "3.2.19" % Test)\nscalaVersion := "2.12.18"`,
  },
};

/** Times an edit to the verdict of the example's one test: here, under Maven, and in a warm sbt shell. */
export async function measureTests(bench: Bench): Promise<void> {
  await bench.cli('shutdown');
  const example = EXAMPLES[bench.language];
  const root = join(dirname(bench.root), 'tested');
  for (const name of ['src', 'pom.xml'])
    cpSync(join(__dirname, '../examples', bench.language, name), join(root, name), { recursive: true });
  const call = (file: string, ...args: string[]): Promise<{ stdout: string }> =>
    promisify(execFile)(file, args, { cwd: root, env: bench.env, maxBuffer: 2 ** 26 });
  const cli = (...args: string[]): Promise<{ stdout: string }> =>
    call(process.execPath, join(__dirname, '../dist/cli.js'), ...args);
  const original = readFileSync(join(root, example.file), 'utf8');
  let edits = 0;
  const timeEdit = (run: () => Promise<{ stdout: string }>, passed: RegExp): Promise<number> => {
    writeFileSync(join(root, example.file), example.edit(original, ++edits));
    return timed(async () => {
      const { stdout } = await run();
      if (!passed.test(stdout)) throw new Error(`The test did not pass:\n${stdout.slice(-2000)}`);
    });
  };
  const timeOurs = (...filter: string[]): Promise<number> =>
    timeEdit(() => cli('test', ...filter), /Tests: 1 passed/);
  const timeMaven = (...flags: string[]): Promise<number> =>
    timeEdit(
      () => call('mvn', '-B', 'test', ...flags),
      /Tests run: 1, Failures: 0, Errors: 0|succeeded 1, failed 0/,
    );

  // Downloads are paid for once, and are not timed.
  await timeMaven();
  const maven = await repeat(TOOL_TURNS, () => timeMaven('-o', example.flag));
  report('A test: edit, mvn -o test', maven);
  try {
    await timeOurs();
    await untilQuiet();
    const ours = await repeat(EDITS, () => timeOurs(example.suite));
    report('  edit, sparkloop test', ours, maven);
    await untilQuiet();
    const cold = await repeat(TOOL_TURNS, async () => (await cli('shutdown'), timeOurs()));
    report('  the same with no service running', cold, maven);
    await cli('shutdown');

    for (const [name, setting] of Object.entries(SBT_SETUPS)) {
      writeSbtBuild(root, `${example.sbt}\n${setting}\n`);
      const shell = sbtShell(root, bench);
      try {
        const timeSbt = (): Promise<number> =>
          timeEdit(
            () => shell.ask(`testOnly *${example.suite}`),
            /Failed 0, Errors 0, Passed 1|succeeded 1, failed 0/,
          );
        await timeSbt();
        const turns = await repeat(name === 'forked' ? TOOL_TURNS : EDITS, timeSbt);
        report(`  edit, testOnly in a warm sbt, ${name}`, turns);
        report('    against that, sparkloop test', ours, turns);
      } finally {
        await shell.end();
      }
    }
  } finally {
    await cli('shutdown');
  }
}

/** Forking is what Spark's testing libraries advise. The other is the quickest that sbt can be made. */
const SBT_SETUPS = {
  forked: 'Test / fork := true\nTest / javaOptions ++= sys.env("OPENS").split(" ").toSeq',
  'not forked': 'ThisBuild / turbo := true',
};
