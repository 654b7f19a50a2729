import { existsSync } from 'node:fs';
import { basename, isAbsolute, join, resolve } from 'node:path';
import type { Environment } from '../../common/environment';
import { type Location, UserError } from '../../common/errors';
import { isUri } from '../../common/uri';
import { CONFIG_FILE, type ProjectConfig, readConfig, requireUsable } from '../config/read';
import { JobIndex, type Entry, sole, withoutModule } from '../discovery/job-index';
import { isQualifiedName, simpleNameOf, withClass } from '../discovery/class-names';
import { JarClasses } from '../discovery/jar-class';
import { isSource } from '../discovery/mains';
import { SourceFolders } from '../discovery/source-folders';
import { SourceTree } from '../discovery/source-tree';
import { didYouMean, nameOneOf, wrongCall } from '../discovery/wrong-call';
import type { Job, JobOptions } from './job';
import { realPathOf } from '../root';
import { mergeOptions, withDefaults } from './target-options';
import { ANY_TOOL, findBuildTool } from '../build-tools/find';
import { SCRIPT_EXTENSIONS, scriptFormatOf, type Program } from './kinds/kinds';
import type { ScriptFormat } from './kinds/program-kind';
import type { TestChoice } from './kinds/test';

const WHAT_A_JOB_IS =
  'A job is a Java class with a public static main(String[]), a top-level Scala object with a main, or a @main method, outside src/test.';

/** The jobs of one project, from sparkloop.json and from its sources as they are saved now. */
export class JobFinder {
  private readonly sources: SourceTree;
  private readonly folders: SourceFolders;
  private readonly jars = new JarClasses();

  constructor(private readonly root: string) {
    this.sources = new SourceTree(root);
    this.folders = new SourceFolders(root);
  }

  /** A job whose jar or file cannot be read is listed all the same, and `resolve` says what is wrong with it. */
  async list(): Promise<Job[]> {
    const { jobIndex, config } = await this.read();
    const jobs = jobIndex.listed.map((entry) =>
      this.toJob(entry, {}, config.defaults).catch((error: unknown) => {
        if (error instanceof UserError) return unread(entry);
        throw error;
      }),
    );
    return Promise.all(jobs);
  }

  /** The mains of an editor's buffer, which need not have been saved. */
  async mainsIn(file: string, text: string): Promise<{ mainClass: string; location: Location }[]> {
    const mains = await this.sources.mainsIn(await this.pathInProject(file), text);
    return mains.map(({ mainClass, location }) => ({ mainClass, location: { ...location, file } }));
  }

  /** `reference` is a job's name, a class name, or the path of a source, Python or SQL file. */
  async resolve(reference: string | undefined, flags: JobOptions, env?: Environment): Promise<Job> {
    const { jobIndex, config } = await this.read(env);
    const entry = await this.entryFor(reference, flags, jobIndex);
    requireUsable(config, 'defaults');
    requireUsable(config, 'jobs', entry.name);
    const { mainClass, jar = flags.jar } = entry.config;
    const isSettled = entry.main !== undefined || mainClass === undefined || jar !== undefined;
    return this.toJob(
      isSettled ? entry : { ...entry, main: this.findClass(mainClass, jobIndex)?.main },
      flags,
      config.defaults,
    );
  }

  async forSql(text: string, flags: JobOptions, env?: Environment): Promise<Job> {
    const config = await readConfig(this.root, env);
    requireUsable(config, 'defaults');
    return withDefaults({ name: 'SQL', program: { kind: 'sql', text }, options: flags }, config.defaults);
  }

  /** Only the build says how tests run, so nothing of sparkloop.json applies. */
  forTests(choice: TestChoice, { mode, timeout }: JobOptions): Job {
    this.requireProject();
    const [first, ...others] = choice.filters.map((filter) =>
      isAbsolute(filter) ? basename(filter) : filter.replace(/^(?:[a-z]\w*\.)+(?=[A-Z])/, ''),
    );
    const more = others.length > 0 ? ` and ${others.length} more` : '';
    const name = first === undefined ? 'Tests' : `Tests of ${first}${more}`;
    return { name, program: { kind: 'test', ...choice }, options: { mode, timeout } };
  }

  /** Refuses a folder with neither a build file nor a sparkloop.json. */
  requireProject(): void {
    if (!this.isProject()) throw this.noBuild();
  }

  private isProject(): boolean {
    return this.hasBuild() || existsSync(join(this.root, CONFIG_FILE));
  }

  private async read(env?: Environment): Promise<{ jobIndex: JobIndex; config: ProjectConfig }> {
    // A jar can be run from any folder, and one that is no project may be as large as a whole disk.
    const [config, discovery] = await Promise.all([
      readConfig(this.root, env),
      this.isProject() ? this.sources.discover() : { mains: [], possibleMains: [] },
    ]);
    // Nothing is known of what a command of the user's own compiles.
    const isCompiled = config.build ? undefined : this.folders.compiledTest(findBuildTool(this.root));
    return { jobIndex: new JobIndex(this.root, config.jobs, discovery, isCompiled), config };
  }

  private async entryFor(
    reference: string | undefined,
    flags: JobOptions,
    jobIndex: JobIndex,
  ): Promise<Entry> {
    const named = jobIndex.configured.find(({ name }) => name === reference);
    if (named) return named;
    if (reference !== undefined && isFile(reference, jobIndex)) return this.entryForFile(reference, jobIndex);
    if (flags.jar !== undefined) {
      const mainClass = await this.jars.choose(flags.jar, reference && withoutModule(reference), flags);
      const users = jobIndex.configured.filter(
        ({ main, config }) => (main ?? config).mainClass === mainClass,
      );
      // With no reference it is the jar alone that was asked for.
      return (
        (reference === undefined ? undefined : sole(users)) ?? {
          name: simpleNameOf(mainClass),
          config: { mainClass },
        }
      );
    }
    return reference === undefined ? this.onlyEntry(jobIndex) : this.entryForClass(reference, jobIndex);
  }

  private onlyEntry({ listed, uncompiled }: JobIndex): Entry {
    // For a main that the build leaves out, the run says why it does.
    const only = sole(listed.length > 0 ? listed : uncompiled);
    if (only) return only;
    if (listed.length > 0) throw ambiguous(`The project has ${listed.length} jobs.`, listed);
    if (uncompiled[0]) {
      throw wrongCall(
        `The build compiles none of the ${uncompiled.length} mains in ${this.root}.`,
        `Run one by its name, such as ${uncompiled[0].name}, to see why.`,
      );
    }
    throw this.hasBuild() ? wrongCall(`No job was found in ${this.root}.`, WHAT_A_JOB_IS) : this.noBuild();
  }

  private entryForClass(reference: string, jobIndex: JobIndex): Entry {
    // The class may be known only to sparkloop.json, as that of a prebuilt jar is.
    const configured = sole(
      withClass(reference, jobIndex.configured, ({ config }) => config.mainClass ?? ''),
    );
    if (configured && jobIndex.withClass(reference).length === 0) return configured;
    const found = this.findClass(reference, jobIndex);
    return found ? jobIndex.preferConfigured(found) : { name: reference, config: { mainClass: reference } };
  }

  /**
   * The class that a name stands for. It is undefined for a full name that is in no source file, since the class
   * may be generated or a library's.
   */
  private findClass(reference: string, jobIndex: JobIndex): Required<Entry> | undefined {
    const matching = jobIndex.withClass(reference);
    if (matching.length > 1) throw ambiguous(`${matching.length} classes are called ${reference}.`, matching);
    if (matching.length === 1 || (isQualifiedName(reference) && this.hasBuild())) return matching[0];
    const names = [...jobIndex.listed, ...jobIndex.found]
      .map(({ name }) => name)
      .filter((name) => name !== reference);
    if (names.length === 0 && !this.hasBuild()) throw this.noBuild();
    throw wrongCall(
      `The job or main class ${reference} was not found.`,
      didYouMean(reference, names) ?? WHAT_A_JOB_IS,
    );
  }

  private async entryForFile(reference: string, jobIndex: JobIndex): Promise<Entry> {
    const file = await this.pathInProject(reference);
    if (!existsSync(file)) throw wrongCall(`${file} does not exist.`, 'Check the path.');
    if (isScript(file)) {
      const users = jobIndex.configured.filter(({ config }) => config.file === file);
      return sole(users) ?? { name: basename(file), config: { file } };
    }
    if (!isSource(file)) {
      throw wrongCall(
        `${file} is not a job.`,
        `Name a .java, .scala, ${SCRIPT_EXTENSIONS.join(' or ')} file, or give a jar with --jar.`,
      );
    }
    const matching = jobIndex.inFile(file);
    if (matching.length > 1) throw ambiguous(`${file} has ${matching.length} mains.`, matching);
    if (matching[0]) return jobIndex.preferConfigured(matching[0]);
    throw this.hasBuild() ? wrongCall(`No main was found in ${file}.`, WHAT_A_JOB_IS) : this.noBuild();
  }

  private async toJob(entry: Entry, flags: JobOptions, defaults: JobOptions): Promise<Job> {
    return withDefaults(await this.ownJob(entry, flags), defaults);
  }

  private async ownJob({ name, config, main }: Entry, flags: JobOptions): Promise<Job> {
    const { mainClass: configuredClass, file, ...own } = config;
    const options = mergeOptions(own, flags);
    if (file !== undefined)
      return { name, program: await readScript(file), source: { file, line: 1 }, options };
    const wanted = main?.mainClass ?? configuredClass;
    const mainClass =
      options.jar === undefined ? (wanted ?? '') : await this.jars.choose(options.jar, wanted, options);
    const program = {
      kind: 'class' as const,
      mainClass,
      ...(main?.forJobServer && { forJobServer: true as const }),
    };
    return { name, program, ...(main && { source: main.location }), options };
  }

  /** The real path of a file, since an editor or a shell may have reached the project through a link. */
  private async pathInProject(path: string): Promise<string> {
    const absolute = resolve(this.root, path);
    return absolute.startsWith(join(this.root, '/')) ? absolute : realPathOf(absolute);
  }

  private hasBuild(): boolean {
    return findBuildTool(this.root) !== undefined;
  }

  private noBuild(): UserError {
    return wrongCall(
      `There is no ${ANY_TOOL.buildFile} in ${this.root}.`,
      `Go to a ${ANY_TOOL.name} project, make one with "sparkloop new", or give a prebuilt jar with --jar.`,
    );
  }
}

function isScript(file: string): boolean {
  return scriptFormatOf(file) !== undefined;
}

function isFile(reference: string, { found }: JobIndex): boolean {
  if (isAbsolute(reference)) return true;
  return (
    (isSource(reference) || isScript(reference)) &&
    !found.some(({ config }) => config.mainClass === reference)
  );
}

function ambiguous(message: string, entries: readonly Entry[]): UserError {
  return wrongCall(message, nameOneOf(entries.map(({ name }) => name)));
}

async function readScript(file: string): Promise<Program> {
  if (!isUri(file) && !existsSync(file))
    throw wrongCall(`${file} does not exist.`, `Correct it in ${CONFIG_FILE}.`);
  return requireScript(file).read(file);
}

function requireScript(file: string): ScriptFormat<Program> {
  const format = scriptFormatOf(file);
  if (format) return format;
  throw wrongCall(`${file} is not a script.`, `Name a ${SCRIPT_EXTENSIONS.join(' or ')} file.`);
}

function unread({ name, config: { mainClass = '', file, ...options } }: Entry): Job {
  if (file === undefined) return { name, program: { kind: 'class', mainClass }, options };
  return { name, program: requireScript(file).unread(file), options };
}
