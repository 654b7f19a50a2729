import { existsSync } from 'node:fs';
import { basename, isAbsolute, join, resolve } from 'node:path';
import { type Location, UserError } from '../common/errors';
import { readText } from '../common/text';
import { CONFIG_FILE, isUri, readConfig } from './config/read';
import {
  buildCatalog,
  type Catalog,
  entriesFor,
  type Entry,
  nameMains,
  withoutModule,
} from './discovery/catalog';
import { isQualifiedName, simpleNameOf, withClass } from './discovery/class-names';
import { JarClasses } from './discovery/jar-class';
import { isSource, type Main } from './discovery/mains';
import { SourceTree } from './discovery/source-tree';
import { didYouMean, nameOneOf, wrongCall } from './discovery/wrong-call';
import type { Job, JobOptions, Program } from './job';
import { realPathOf } from './root';

const SQL_LIMIT = 4 * 2 ** 20;
const WHAT_A_JOB_IS =
  'A job is a Java class with a public static main(String[]), or a top-level Scala object with a main, outside src/test.';

type Known = Catalog & { possibleMains: Main[] };

/** The jobs of one project, from sparkloop.json and from its sources as they are saved now. */
export class JobFinder {
  private readonly sources: SourceTree;
  private readonly jars = new JarClasses();

  constructor(private readonly root: string) {
    this.sources = new SourceTree(root);
  }

  /** A job whose jar or file cannot be read is listed all the same, and `resolve` says what is wrong with it. */
  async list(): Promise<Job[]> {
    const jobs = (await this.known()).listed.map((entry) =>
      this.toJob(entry, {}).catch((error: unknown) => {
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
  async resolve(reference: string | undefined, flags: JobOptions): Promise<Job> {
    const known = await this.known();
    const named = known.configured.find(({ name }) => name === reference);
    let entry: Entry;
    if (named) entry = this.checked(named, known, flags);
    else if (reference !== undefined && isFile(reference, known))
      entry = await this.entryForFile(reference, known);
    else if (flags.jar !== undefined) entry = await this.entryInJar(flags.jar, reference, known, flags);
    else if (reference === undefined) entry = this.checked(this.onlyEntry(known), known, flags);
    else entry = this.entryForClass(reference, known);
    return this.toJob(entry, flags);
  }

  private async known(): Promise<Known> {
    // A jar can be run from any folder, and one that is no project may be as large as a whole disk.
    const isProject = this.hasPom() || existsSync(join(this.root, CONFIG_FILE));
    const [{ jobs }, { mains, possibleMains }] = await Promise.all([
      readConfig(this.root),
      isProject ? this.sources.discover() : { mains: [], possibleMains: [] },
    ]);
    return { ...buildCatalog(this.root, jobs, mains), possibleMains };
  }

  private onlyEntry({ listed }: Known): Entry {
    const [only, ...others] = listed;
    if (!only)
      throw this.hasPom() ? wrongCall(`No job was found in ${this.root}.`, WHAT_A_JOB_IS) : this.noPom();
    if (others.length === 0) return only;
    throw wrongCall(`The project has ${listed.length} jobs.`, nameOneOf(listed.map(({ name }) => name)));
  }

  /** Settles the class of a configured job for which the sources showed none, or several. */
  private checked(entry: Entry, known: Known, flags: JobOptions): Entry {
    const { mainClass, jar } = entry.config;
    if (entry.main || mainClass === undefined || (jar ?? flags.jar) !== undefined) return entry;
    return { ...entry, main: this.findClass(mainClass, known).main };
  }

  private entryForClass(reference: string, known: Known): Entry {
    const found = known.found.find(({ name }) => name === reference);
    if (found) return preferConfigured(found, known);
    // The class may be known only to sparkloop.json, as that of a prebuilt jar is.
    const [only, ...others] = withClass(reference, known.configured, ({ config }) => config.mainClass ?? '');
    const inSources = entriesFor(this.root, reference, known.found).length > 0;
    if (only && others.length === 0 && !inSources) return this.checked(only, known, {});
    return preferConfigured(this.findClass(reference, known), known);
  }

  private findClass(reference: string, { found, listed, possibleMains }: Known): Entry {
    const sure = entriesFor(this.root, reference, found);
    const matching =
      sure.length > 0 ? sure : entriesFor(this.root, reference, nameMains(this.root, possibleMains, []));
    const [only, ...others] = matching;
    if (only && others.length === 0) return only;
    if (only) {
      throw wrongCall(
        `${matching.length} classes are called ${reference}.`,
        nameOneOf(matching.map(({ name }) => name)),
      );
    }
    if (!this.hasPom() && listed.length === 0) throw this.noPom();
    // It may be generated, or come from a library, and only the build can tell.
    if (isQualifiedName(reference) && this.hasPom())
      return { name: reference, config: { mainClass: reference } };
    const names = [...listed, ...found].map(({ name }) => name);
    throw wrongCall(
      `The job or main class ${reference} was not found.`,
      didYouMean(reference, names) ?? WHAT_A_JOB_IS,
    );
  }

  private async entryForFile(reference: string, known: Known): Promise<Entry> {
    const file = await this.pathInProject(reference);
    if (!existsSync(file)) throw wrongCall(`${file} does not exist.`, 'Check the path.');
    if (isScript(file)) {
      const [only, ...others] = known.configured.filter(({ config }) => config.file === file);
      return only && others.length === 0 ? only : { name: basename(file), config: { file } };
    }
    if (!isSource(file)) {
      throw wrongCall(
        `${file} is not a job.`,
        'Name a .java, .scala, .py or .sql file, or give a jar with --jar.',
      );
    }
    const inFile = ({ main }: Required<Entry>): boolean => main.location.file === file;
    const sure = known.found.filter(inFile);
    const matching = sure.length > 0 ? sure : nameMains(this.root, known.possibleMains, []).filter(inFile);
    const [only, ...others] = matching;
    if (!only) throw this.hasPom() ? wrongCall(`No main was found in ${file}.`, WHAT_A_JOB_IS) : this.noPom();
    if (others.length === 0) return preferConfigured(only, known);
    throw wrongCall(`${file} has ${matching.length} mains.`, nameOneOf(matching.map(({ name }) => name)));
  }

  private async entryInJar(
    jar: string,
    reference: string | undefined,
    known: Known,
    flags: JobOptions,
  ): Promise<Entry> {
    const mainClass = await this.jars.choose(jar, reference && withoutModule(reference), flags);
    const entry = { name: simpleNameOf(mainClass), config: { mainClass } };
    if (reference === undefined) return entry;
    const [only, ...others] = known.configured.filter(
      ({ main, config }) => (main?.mainClass ?? config.mainClass) === mainClass,
    );
    return only && others.length === 0 ? only : entry;
  }

  private async toJob({ name, config, main }: Entry, flags: JobOptions): Promise<Job> {
    const { mainClass: configuredClass, file, ...own } = config;
    const options = mergeOptions(own, flags);
    if (file !== undefined)
      return { name, program: await readScript(file), source: { file, line: 1 }, options };
    const wanted = main?.mainClass ?? configuredClass;
    const mainClass =
      options.jar === undefined ? (wanted ?? '') : await this.jars.choose(options.jar, wanted, options);
    return { name, program: { kind: 'class', mainClass }, ...(main && { source: main.location }), options };
  }

  /** An editor or a shell may have come to the project through a link. */
  private async pathInProject(path: string): Promise<string> {
    const absolute = resolve(this.root, path);
    return absolute.startsWith(join(this.root, '/')) ? absolute : realPathOf(absolute);
  }

  private hasPom(): boolean {
    return existsSync(join(this.root, 'pom.xml'));
  }

  private noPom(): UserError {
    return wrongCall(
      `There is no pom.xml in ${this.root}.`,
      'Go to a Maven project, make one with "sparkloop new", or give a prebuilt jar with --jar.',
    );
  }
}

function isScript(file: string): boolean {
  return /\.(?:py|sql)$/i.test(file);
}

function isFile(reference: string, { found }: Known): boolean {
  if (isAbsolute(reference)) return true;
  return (
    (isSource(reference) || isScript(reference)) &&
    !found.some(({ config }) => config.mainClass === reference)
  );
}

/** A class that exactly one configured job uses stands for that job. */
function preferConfigured(entry: Entry, { configured }: Known): Entry {
  const [only, ...others] = configured.filter(({ main }) => main !== undefined && main === entry.main);
  return only && others.length === 0 ? only : entry;
}

async function readScript(file: string): Promise<Program> {
  if (!isUri(file) && !existsSync(file))
    throw wrongCall(`${file} does not exist.`, `Correct it in ${CONFIG_FILE}.`);
  return /\.py$/i.test(file)
    ? { kind: 'python', file }
    : { kind: 'sql', text: await readText(file, SQL_LIMIT) };
}

function unread({ name, config: { mainClass = '', file, ...options } }: Entry): Job {
  if (file === undefined) return { name, program: { kind: 'class', mainClass }, options };
  return {
    name,
    program: /\.py$/i.test(file) ? { kind: 'python', file } : { kind: 'sql', text: '' },
    options,
  };
}

function mergeOptions(job: JobOptions, flags: JobOptions): JobOptions {
  const given = Object.fromEntries(Object.entries<unknown>(flags).filter(([, value]) => value !== undefined));
  return {
    ...job,
    ...given,
    ...(job.conf && { conf: { ...job.conf, ...flags.conf } }),
    ...(job.env && { env: { ...job.env, ...flags.env } }),
  };
}
