import { statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { glob } from 'tinyglobby';
import { onAbort } from '../common/abort';
import type { Storage } from '../common/paths';
import { startProcess } from '../common/process';
import { copyByContent, JarStore } from './build/jar-store';
import { Serial } from './build/serial';
import type { BuildConfig } from './config/schema';
import type { Jdk } from './jdk/jdk';
import { type Build, BuildError, type ProjectModel, type Task } from './project';
import { resolveSpark } from './spark-release';

const TAIL_CHARACTERS = 4000;

/** A project that another tool builds, such as Gradle or sbt. Both modes run its command. */
export class CommandProject {
  private readonly turns = new Serial();
  private readonly store: JarStore;

  constructor(
    private readonly root: string,
    private readonly storage: Storage,
  ) {
    this.store = new JarStore(join(storage.cache, 'built'), this.turns, () => []);
  }

  async model(config: BuildConfig, task: Task): Promise<ProjectModel> {
    const spark = await resolveSpark(config.spark, config.scala, this.storage, task);
    const { root } = this;
    const module = {
      id: basename(root),
      directory: root,
      sourceRoots: [root],
      resourceRoots: [],
      javaRelease: undefined,
      spark,
    };
    return { modules: [module] };
  }

  build(config: BuildConfig, jdk: Jdk, task: Task): Promise<Build> {
    return this.turns.run(async () => {
      await this.runCommand(config, jdk, task);
      const jar = await copyByContent(await this.findJar(config), this.store.folder);
      return { jar, libraries: [], warnings: [], release: this.store.hold([jar]) };
    }, task.signal);
  }

  private async runCommand(
    { command: [program = '', ...args] }: BuildConfig,
    jdk: Jdk,
    task: Task,
  ): Promise<void> {
    task.progress(`Building with ${basename(program)}`);
    const file = /[/\\]/.test(program) ? resolve(this.root, program) : program;
    const child = startProcess({
      file,
      args,
      cwd: this.root,
      env: { JAVA_HOME: jdk.home, ...task.caller.env },
    });
    // sbt asks what to do when its build definition fails, and nobody is there to answer.
    child.stdin.end();
    let tail = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (bytes: Buffer) => {
        task.log(bytes);
        tail = (tail + bytes.toString()).slice(-TAIL_CHARACTERS);
      });
    }
    const stopListening = onAbort(task.signal, () => child.kill());
    const { code } = await child.exited.finally(stopListening);
    task.signal.throwIfAborted();
    if (code !== 0)
      throw new BuildError(`${tail.trim()}\nThe build command ended with exit code ${code}.`.trim(), []);
  }

  /** A pattern also matches the jars of older versions, so the newest file counts. */
  private async findJar({ jar }: BuildConfig): Promise<string> {
    const matches = await glob(jar.replaceAll('\\', '/'), {
      cwd: this.root,
      absolute: true,
      expandDirectories: false,
    });
    const [newest] = matches.sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
    if (newest !== undefined) return newest;
    throw new BuildError(
      `The build command made no ${jar}.`,
      [],
      'Correct "jar" under "build" in sparkloop.json.',
    );
  }
}
