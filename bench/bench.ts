import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { sparkDistribution } from '../scripts/installs';
import { currentEnvironment, type Environment } from '../src/common/environment';
import { connectToService } from '../src/service/client';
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
  readonly env: Environment;
  /** What the job prints now. */
  word = 'first';
  private edits = 0;
  private expected: string | undefined;

  constructor(
    folder: string,
    readonly language: Language,
  ) {
    this.root = join(folder, 'project');
    this.home = join(folder, 'home');
    // The service's client reads this from our own environment.
    process.env.SPARKLOOP_HOME = this.home;
    this.env = { ...currentEnvironment(), SPARK_LOCAL_IP: '127.0.0.1' };
    delete this.env.SPARK_HOME;
    createProject(this.root, language);
  }

  nextWord(): string {
    this.word = `edit-${++this.edits}`;
    return this.word;
  }

  edit(): void {
    editJob(this.root, this.language, this.nextWord());
  }

  cli(...args: string[]): Promise<Printed> {
    return this.call(process.execPath, [join(__dirname, '../dist/cli.js'), ...args]);
  }

  maven(...args: string[]): Promise<Printed> {
    return this.call('mvn', ['-B', '-q', ...args]);
  }

  sparkSubmit(mainClass: string, ...flags: string[]): Promise<Printed> {
    const script = join(sparkDistribution(SPARK_VERSION[this.language]), 'bin/spark-submit');
    const jar =
      readdirSync(join(this.root, 'target')).find((name) => /^(?!original-).*\.jar$/.test(name)) ?? '';
    return this.call(script, [...flags, '--class', mainClass, join('target', jar)]);
  }

  timeSparkSubmit(...flags: string[]): Promise<number> {
    return this.timeChecked(() => this.sparkSubmit(MAIN_CLASS, ...flags));
  }

  /** What the editor does when a job's file is opened. */
  async warmSession(): Promise<void> {
    const service = await connectToService(this.root);
    await service.call('startSession', { caller: { env: this.env }, job: MAIN_CLASS });
    service.close();
  }

  timeEdit(...flags: string[]): Promise<number> {
    this.edit();
    return this.timeRun(...flags);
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
