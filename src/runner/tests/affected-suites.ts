import { fileOfClass, type ProjectClasses } from './project-classes';

interface LastRun {
  files: ProjectClasses['files'];
  /** All else that a verdict depends on: the jars, the JVM and the build's test settings. */
  setup: string;
}

/** Knows with which classes each suite last ran, and so which suites a change can affect. */
export class AffectedSuites {
  private readonly lastRuns = new Map<string, LastRun>();

  /** Call this when all tests of these classes have run. */
  noteRun(module: string, classNames: string[], { files }: ProjectClasses, setup: string): void {
    const lastRun = { files, setup };
    for (const name of classNames) this.lastRuns.set(`${module} ${name}`, lastRun);
  }

  among(module: string, classNames: string[], classes: ProjectClasses, setup: string): string[] {
    const tests = new Map<LastRun, (className: string) => boolean>();
    return classNames.filter((name) => {
      const lastRun = this.lastRuns.get(`${module} ${name}`);
      if (lastRun?.setup !== setup) return true;
      const isAffected = tests.get(lastRun) ?? affectedSince(lastRun.files, classes);
      tests.set(lastRun, isAffected);
      return isAffected(name);
    });
  }
}

/**
 * A suite is affected if it leads to a changed class through the names in class files. Every suite is, if a resource
 * has changed or leads to that class, or if no test leads to it: then it may be found by reflection.
 */
function affectedSince(before: ProjectClasses['files'], now: ProjectClasses): (className: string) => boolean {
  const changed = [...new Set([...before.keys(), ...now.files.keys()])].filter(
    (file) => before.get(file)?.version !== now.files.get(file)?.version && !file.endsWith('.tasty'),
  );
  if (changed.length === 0) return () => false;
  const users = new Map<string, string[]>();
  for (const file of now.files.keys()) {
    if (file.endsWith('.tasty')) continue;
    for (const named of now.namedBy(file)) users.set(named, (users.get(named) ?? []).concat(file));
  }
  const testFiles = new Set(now.testNames.map(fileOfClass));
  const affected = new Set<string>();
  for (const file of changed) {
    // The class that held a deleted inner class has changed too.
    if (!now.files.has(file) && /\$.+\.class$/.test(file)) continue;
    // The set grows as it is walked.
    const reaching = new Set([file, ...objectBehind(file, now)]);
    for (const reached of reaching) for (const user of users.get(reached) ?? []) reaching.add(user);
    const all = [...reaching];
    if (all.some((one) => !one.endsWith('.class')) || !all.some((one) => testFiles.has(one)))
      return () => true;
    for (const one of all) affected.add(one);
  }
  return (className) => affected.has(fileOfClass(className));
}

/** scalac writes a class with static methods beside each object, and Scala code uses only the object's own class. */
function objectBehind(file: string, { files }: ProjectClasses): string[] {
  return [file.replace(/\.class$/, () => '$.class')].filter((other) => files.has(other));
}
