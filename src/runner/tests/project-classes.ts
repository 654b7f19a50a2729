import { readFileSync } from 'node:fs';
import { peekText } from '../../common/text';
import { readClass } from '../../project/discovery/class-file';
import type { ClassFolders, Versions } from './class-folders';

/** A larger resource is data, and names no class. */
const RESOURCE_LIMIT = 256 * 1024;

/** A name in a descriptor starts after an "L". Any other stands by itself. */
const NAME = /[\p{L}\p{N}_$]+(?:[./][\p{L}\p{N}_$]+)*/gu;
const AFTER_TYPE_LETTERS = /^[BCDFIJSZ]*L/;

export const CLASSPATH_PROPERTY = 'java.class.path';

/** Folders that only the build tool fills, and the property that would show them. */
const LAYOUT =
  /\b(?:target[\\/]+(?:scala-[^\\/]*[\\/]+)?(?:test-)?classes|build[\\/]+(?:classes|resources)|java\.class\.path)\b/g;

interface FileFacts {
  parents: string[];
  /** All that looks like the name of a class. */
  names: string[];
  /** What it has of LAYOUT. */
  layout: string[];
}

/** What was read from each file, by its path, for as long as the file has that version. */
export type FactCache = Map<string, { version: string; facts: FileFacts }>;

/** The classes and resources of the project that are on one test class path, as one build left them. */
export class ProjectClasses {
  /** The output and version of each file, by its name. The first output that has a name wins. */
  readonly files = new Map<string, { output: string; version: string }>();
  /** The binary names of all classes, and of those among the module's own tests. */
  readonly names: string[];
  readonly testNames: string[];
  private readonly testFiles: Versions;

  /** The module's own tests are the first output. */
  constructor(
    outputs: [string, Versions][],
    private readonly folders: ClassFolders,
    private readonly cache: FactCache,
  ) {
    for (const [output, versions] of outputs)
      for (const [name, version] of versions)
        if (!this.files.has(name)) this.files.set(name, { output, version });
    this.names = classNamesAmong(this.files.keys());
    this.testFiles = outputs[0]?.[1] ?? new Map<string, string>();
    this.testNames = classNamesAmong(this.testFiles.keys()).sort();
  }

  has(className: string): boolean {
    return this.files.has(fileOfClass(className));
  }

  /** The files of the project's classes that a class or a resource names. */
  namedBy(file: string): string[] {
    // A text that names a Scala object leaves out the "$" of its class.
    return this.factsOf(file)
      .names.flatMap((name) => [name, `${name}$`])
      .map(fileOfClass)
      .filter((other) => this.files.has(other));
  }

  /** The parents of a class that are no part of the project, and all that it and the others mention. */
  ancestryOf(className: string): { foreignParents: string[]; names: string[] } {
    // The set grows as it is walked.
    const all = new Set([className]);
    const names: string[] = [];
    for (const name of all) {
      const facts = this.has(name) ? this.factsOf(fileOfClass(name)) : undefined;
      for (const parent of facts?.parents ?? []) all.add(parent);
      names.push(...(facts?.names ?? []));
    }
    return { foreignParents: [...all].filter((name) => !this.has(name)), names };
  }

  /** What these classes, and the tests' classes that they use, name of the build tool's own layout. */
  layoutNamedBy(classNames: string[]): string[] {
    // The set grows as it is walked.
    const files = new Set(classNames.flatMap((name) => [name, `${name}$`]).map(fileOfClass));
    const named = new Set<string>();
    for (const file of files) {
      if (!this.testFiles.has(file)) continue;
      for (const text of this.factsOf(file).layout) named.add(text);
      for (const other of this.namedBy(file)) files.add(other);
    }
    return [...named];
  }

  private factsOf(file: string): FileFacts {
    const { output = '', version = '' } = this.files.get(file) ?? {};
    const path = this.folders.pathOf(output, file);
    const known = this.cache.get(path);
    const facts = known?.version === version ? known.facts : read(path);
    this.cache.set(path, { version, facts });
    return facts;
  }
}

export function fileOfClass(className: string): string {
  return `${className.replaceAll('.', '/')}.class`;
}

function classNamesAmong(files: Iterable<string>): string[] {
  return [...files]
    .filter((name) => name.endsWith('.class') && !/^META-INF\/|-info\.class$/.test(name))
    .map((name) => name.slice(0, -'.class'.length).replaceAll('/', '.'));
}

function read(path: string): FileFacts {
  const type = path.endsWith('.class') ? readClass(readFileSync(path)) : undefined;
  const text = type?.texts.join('\n') ?? peekText(path, RESOURCE_LIMIT) ?? '';
  const words = [...new Set(text.match(NAME))].map((word) => word.replaceAll('/', '.'));
  return {
    parents: type?.parents ?? [],
    names: [...new Set([...words, ...words.map((word) => word.replace(AFTER_TYPE_LETTERS, ''))])],
    layout: text.match(LAYOUT) ?? [],
  };
}
