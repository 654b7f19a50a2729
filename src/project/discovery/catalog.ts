import { relative, sep } from 'node:path';
import type { JobConfig } from '../config/schema';
import { fullNameOf, simpleNameOf, withClass } from './class-names';
import type { Main } from './mains';

/** A job before its files have been looked at. */
export interface Entry {
  name: string;
  config: JobConfig;
  /** The class that it runs, where the sources show exactly one. */
  main?: Main;
}

export interface Catalog {
  /** The jobs of sparkloop.json. */
  configured: Entry[];
  /** One for each main in the sources, whether or not a configured job uses it. */
  found: Required<Entry>[];
  /** The configured jobs, and then the mains that none of them uses. */
  listed: Entry[];
}

export function buildCatalog(root: string, jobs: Record<string, JobConfig>, mains: readonly Main[]): Catalog {
  const found = nameMains(root, mains, Object.keys(jobs));
  const configured = Object.entries(jobs).map(([name, config]): Entry => {
    // A job with a jar of its own does not run the sources.
    const matching = config.mainClass && !config.jar ? entriesFor(root, config.mainClass, found) : [];
    return { name, config, main: matching.length === 1 ? matching[0]?.main : undefined };
  });
  const unused = found.filter(({ main }) => !configured.some((entry) => entry.main === main));
  return { configured, found, listed: [...configured, ...unused] };
}

/** The entries whose class a reference names. It may begin with a module's folder, as in "etl:Daily". */
export function entriesFor(root: string, reference: string, entries: Required<Entry>[]): Required<Entry>[] {
  const className = withoutModule(reference);
  const inModule = entries.filter(
    ({ main }) => className === reference || `${moduleName(root, main)}:${className}` === reference,
  );
  return withClass(className, inModule, ({ main }) => main.mainClass);
}

export function withoutModule(reference: string): string {
  return reference.slice(reference.lastIndexOf(':') + 1);
}

/** Gives each main the shortest of its names that no other has, and sorts them by it. */
export function nameMains(root: string, mains: readonly Main[], taken: readonly string[]): Required<Entry>[] {
  // A module may hold a class twice, in a source folder for each version of Scala or Spark.
  const distinct = [...new Map(mains.map((main) => [`${main.module}:${main.mainClass}`, main])).values()];
  const counts = (spell: (name: string) => string): Map<string, number> => {
    const result = new Map<string, number>();
    for (const name of [...taken, ...distinct.map(({ mainClass }) => spell(mainClass))]) {
      result.set(name, (result.get(name) ?? 0) + 1);
    }
    return result;
  };
  const [simpleNames, fullNames] = [counts(simpleNameOf), counts(fullNameOf)];
  const nameOf = (main: Main): string => {
    const [simple, full] = [simpleNameOf(main.mainClass), fullNameOf(main.mainClass)];
    if (simpleNames.get(simple) === 1) return simple;
    return fullNames.get(full) === 1 ? full : `${moduleName(root, main)}:${full}`;
  };
  return distinct
    .map((main) => ({ name: nameOf(main), config: { mainClass: main.mainClass }, main }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

function moduleName(root: string, { module }: Main): string {
  return module === root ? '.' : relative(root, module).replaceAll(sep, '/');
}
