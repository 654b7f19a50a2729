import { statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { glob } from 'tinyglobby';
import { onAbort } from '../../../common/abort';
import { UserError } from '../../../common/errors';
import type { Storage } from '../../../common/paths';
import { startProcess } from '../../../common/process';
import { copyByContent, JarStore } from '../../build/jar-store';
import { Serial } from '../../build/serial';
import type { BuildConfig } from '../../config/schema';
import type { Jdk } from '../../jdk/jdk';
import { type Build, BuildError, type ProjectModel, type Operation, type Project } from '../../project';
import { resolveSpark } from '../../artifacts/spark-release';

const TAIL_CHARACTERS = 4000;

/** A project that is built by the command under "build" in sparkloop.json. Both modes run that command. */
export class CommandProject {
  private readonly queue = new Serial();
  private readonly store: JarStore;

  constructor(
    private readonly root: string,
    private readonly storage: Storage,
  ) {
    this.store = new JarStore(join(storage.cache, 'built'), this.queue, () => []);
  }

  /** The project as one version of sparkloop.json describes it. It has no warm compiler. */
  withConfig(config: BuildConfig): Omit<Project, 'close'> {
    const build: Project['package'] = (_module, jdk, operation) => this.build(config, jdk, operation);
    return {
      model: (operation) => this.model(config, operation),
      compile: build,
      package: build,
      warmUp: () => Promise.resolve(),
      precompile: () => Promise.resolve(),
      tests: refuseTests,
      compileTests: refuseTests,
    };
  }

  private async model(config: BuildConfig, operation: Operation): Promise<ProjectModel> {
    const spark = await resolveSpark(config.spark, config.scala, this.storage, operation);
    const { root } = this;
    const module = {
      id: basename(root),
      directory: root,
      sourceSets: { main: { sourceRoots: [root], resourceRoots: [] } },
      javaRelease: undefined,
      spark,
    };
    return { builtBy: 'the command in sparkloop.json', modules: [module] };
  }

  private build(config: BuildConfig, jdk: Jdk, operation: Operation): Promise<Build> {
    return this.queue.run(async () => {
      await this.runCommand(config, jdk, operation);
      const jar = await copyByContent(await this.findJar(config), this.store.folder);
      return { jar, libraries: [], warnings: [], release: this.store.hold([jar]) };
    }, operation.signal);
  }

  private async runCommand(
    { command: [program = '', ...args] }: BuildConfig,
    jdk: Jdk,
    operation: Operation,
  ): Promise<void> {
    operation.progress(`Building with ${basename(program)}`);
    const file = /[/\\]/.test(program) ? resolve(this.root, program) : program;
    const child = startProcess({
      file,
      args,
      cwd: this.root,
      env: { JAVA_HOME: jdk.home, ...operation.caller.env },
    });
    // sbt asks what to do when its build definition fails, and nobody is there to answer.
    child.stdin.end();
    let tail = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (bytes: Buffer) => {
        operation.log(bytes);
        tail = (tail + bytes.toString()).slice(-TAIL_CHARACTERS);
      });
    }
    const stopListening = onAbort(operation.signal, () => child.kill());
    const { code } = await child.exited.finally(stopListening);
    operation.signal.throwIfAborted();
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
    if (newest !== undefined) return resolve(newest);
    throw new BuildError(
      `The build command made no ${jar}.`,
      [],
      'Correct "jar" under "build" in sparkloop.json.',
    );
  }
}

function refuseTests(): never {
  throw new UserError('The command under "build" in sparkloop.json does not say how to run tests.', {
    remedy: "Run them with the project's own tool, or take that command out.",
  });
}
