import * as v from 'valibot';

export const Environment = v.record(v.string(), v.string());
export type Environment = v.InferOutput<typeof Environment>;

/** Who asked for something. The service never lends a run its own environment. */
export const Caller = v.object({
  env: Environment,
  /** From the editor's settings; these win over the environment. */
  javaHome: v.optional(v.string()),
  mavenPath: v.optional(v.string()),
});
export type Caller = v.InferOutput<typeof Caller>;

/** The variables that Sparkloop reads or sets by these names. */
const USED_BY_NAME =
  /^(?:PATH|TZ|LANG|_?(?:JDK_)?JAVA_\w+|(?:PY)?SPARK\w*|(?:HADOOP|YARN|HIVE)_\w+|\w+_(?:HOME|OPTS|ARGS))$/i;

export function currentEnvironment(): Environment {
  return mergeEnvironments(
    Object.fromEntries(
      Object.entries(process.env).filter((entry): entry is [string, string] => entry[1] !== undefined),
    ),
  );
}

/** Later values win. On Windows, where Path is PATH, each name stays once, and those that we use are in capitals. */
export function mergeEnvironments(...all: (Environment | undefined)[]): Environment {
  const entries = all.flatMap((env) => Object.entries(env ?? {}));
  if (process.platform !== 'win32') return Object.fromEntries(entries);
  const distinct = new Map(entries.map((entry) => [entry[0].toUpperCase(), entry]));
  return Object.fromEntries(
    [...distinct].map(([capitals, [name, value]]) => [USED_BY_NAME.test(name) ? capitals : name, value]),
  );
}

/** A variable's value, whatever the case of its name on Windows. */
export function valueIn(env: Environment, name: string, platform = process.platform): string | undefined {
  const isIt = (other: string): boolean => other.toUpperCase() === name.toUpperCase();
  const key = platform === 'win32' ? Object.keys(env).find(isIt) : name;
  return key !== undefined && Object.hasOwn(env, key) ? env[key] : undefined;
}

/** A credential is ours to send to a server, and no business of a job or of sparkloop.json. */
export function environmentForJobs(): Environment {
  const env = currentEnvironment();
  delete env.SPARKLOOP_TOKEN;
  delete env.SPARKLOOP_PASSWORD;
  return env;
}

/** The variables without which a JVM cannot open a path with letters outside ASCII, or start on Windows. */
export function localeOf(env: Environment): Environment {
  return Object.fromEntries(
    Object.entries(env).filter(([name]) => /^(?:LANG|LC_ALL|LC_CTYPE|SystemRoot)$/i.test(name)),
  );
}
