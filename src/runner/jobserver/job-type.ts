import { UserError } from '../../common/errors';
import { readEntries } from '../../common/jar';
import { type ClassFacts, readClass } from '../../project/discovery/class-file';
import { CONTEXT_FACTORIES, isServerJobType } from '../../project/discovery/server-jobs';

/**
 * The JobServer type that a class extends, or undefined where a parent that only the server has may
 * bring one. Refuses any other class, for which a server would wait out its timeout.
 */
export async function jobTypeOf(className: string, jars: string[]): Promise<string | undefined> {
  // The server takes a Scala object before a class of its name.
  const own = (await find(`${className}$`, jars)) ?? (await find(className, jars));
  if (!own) throw refusal(`The class ${className} is not in the job's jars.`);
  if (own.isAbstract) throw refusal(`${className} is abstract.`);
  let hasUnknownParent = false;
  let base: string | undefined;
  const ancestry = new Set(own.parents);
  for (const name of ancestry) {
    if (CONTEXT_FACTORIES.has(name)) return name;
    if (isServerJobType(name)) base = name;
    if (name === base || /^(?:java|scala|org\.apache\.spark)\./.test(name)) continue;
    const parent = await find(name, jars);
    hasUnknownParent ||= !parent;
    for (const above of parent?.parents ?? []) ancestry.add(above);
  }
  if (base !== undefined || hasUnknownParent) return base;
  throw refusal(`${className} is not a job that a JobServer can run.`);
}

async function find(className: string, jars: string[]): Promise<ClassFacts | undefined> {
  const entry = `${className.replaceAll('.', '/')}.class`;
  for (const jar of jars) {
    const [bytes] = (await readEntries(jar, (name) => name === entry)).values();
    if (bytes) return readClass(bytes);
  }
  return undefined;
}

function refusal(message: string): UserError {
  return new UserError(message, {
    remedy:
      'A job there extends SparkJob, JavaSparkJob, SnappySQLJob or one of their kin. Run a class with a main on another target.',
    wrongCall: true,
  });
}
