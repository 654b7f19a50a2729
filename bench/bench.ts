import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { sparkDistribution } from '../scripts/installs';
import { createProject, editJob, type Language, MAIN_CLASS, SPARK_VERSION } from './projects';
import { timed } from './stats';

interface Printed {
  stdout: string;
  stderr: string;
}

/** One project, with both ways of running its job. Every output is checked against spark-submit's. */
export class Bench {
  readonly root: string;
  readonly home: string;
  private readonly env: NodeJS.ProcessEnv;
  private word = 'first';
  private edits = 0;
  private expected: string | undefined;

  constructor(
    folder: string,
    readonly language: Language,
  ) {
    this.root = join(folder, 'project');
    this.home = join(folder, 'home');
    this.env = {
      ...process.env,
      SPARKLOOP_HOME: this.home,
      SPARK_HOME: undefined,
      SPARK_LOCAL_IP: '127.0.0.1',
    };
    createProject(this.root, language);
  }

  edit(): void {
    this.word = `edit-${++this.edits}`;
    editJob(this.root, this.language, this.word);
  }

  cli(...args: string[]): Promise<Printed> {
    return this.call(process.execPath, [join(__dirname, '../dist/cli.js'), ...args]);
  }

  maven(...args: string[]): Promise<Printed> {
    return this.call('mvn', ['-B', '-q', ...args]);
  }

  timeSparkSubmit(): Promise<number> {
    const script = join(sparkDistribution(SPARK_VERSION[this.language]), 'bin/spark-submit');
    const jar =
      readdirSync(join(this.root, 'target')).find((name) => /^(?!original-).*\.jar$/.test(name)) ?? '';
    return this.timeChecked(() => this.call(script, ['--class', MAIN_CLASS, join('target', jar)]));
  }

  /** The whole process, from its start until it exits. */
  timeRun(...flags: string[]): Promise<number> {
    return this.timeChecked(() => this.cli('run', MAIN_CLASS, ...flags));
  }

  private timeChecked(run: () => Promise<Printed>): Promise<number> {
    return timed(async () => {
      const { stdout } = await run();
      const neutral = stdout.replace(`${this.word} 5`, 'WORD 5');
      this.expected ??= neutral;
      if (neutral === stdout || neutral !== this.expected)
        throw new Error(`Wrong output for ${this.word}:\n${stdout}`);
    });
  }

  private call(file: string, args: string[]): Promise<Printed> {
    return promisify(execFile)(file, args, { cwd: this.root, env: this.env, maxBuffer: 2 ** 26 });
  }
}
