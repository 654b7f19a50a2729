import * as v from 'valibot';
import {
  Conf,
  Flag,
  listOf,
  Name,
  notList,
  optional,
  Scalar,
  section,
  Variables,
  wholeNumber,
} from './values';

const Url = v.pipe(
  Name,
  v.check(
    (url) => /^https?:\/\//i.test(url) && URL.canParse(url),
    'must be an http or https address.\nWrite it as in "https://libra.example.com".',
  ),
  v.check(
    (url) => !/^[^/]*\/\/[^/?#]*@/.test(url),
    'must not hold a user or a password.\nTake them out: this file is shared, and credentials are kept apart from it.',
  ),
);

export type Staging =
  | { dir: string; serverDir?: string }
  | { copy: string[]; remove?: string[]; serverDir: string }
  | { serverJar: string };

function commandWith(placeholder: string, example: string): v.GenericSchema<unknown, string[]> {
  return v.pipe(
    listOf(Scalar),
    v.minLength(1, 'must not be empty.'),
    v.check(
      (words) => words.some((word) => word.includes(placeholder)),
      `must have ${placeholder} in one of its arguments.\nWrite it as in ${example}.`,
    ),
  );
}

// One object and a rule give clearer errors than a union of three objects would.
const Staging = v.pipe(
  section({
    dir: optional(Name, 'A folder that this machine and the server share.'),
    copy: optional(
      commandWith('{file}', '["scp", "{file}", "host:{serverPath}"]'),
      'A command that copies {file} to {serverPath} on the server, as a list of arguments. {name} is the last part of both.',
    ),
    remove: optional(
      commandWith('{serverPath}', '["ssh", "host", "rm", "-f", "{serverPath}"]'),
      'With "copy", a command that deletes an old staged file, {serverPath}. Without it they stay.',
    ),
    serverDir: optional(Name, 'The folder in which the server finds the staged jars.'),
    serverJar: optional(Name, 'The path of a jar that is already on the server.'),
  }),
  v.rawTransform(({ dataset, addIssue, NEVER }): Staging => {
    const { dir, copy, remove, serverDir, serverJar } = dataset.value;
    if (dir && !copy && !remove && !serverJar) return serverDir ? { dir, serverDir } : { dir };
    if (copy && serverDir && !dir && !serverJar) return { copy, serverDir, ...(remove && { remove }) };
    if (serverJar && !dir && !copy && !remove && !serverDir) return { serverJar };
    addIssue({
      message:
        'must name one way for the jar to reach the server.\n' +
        'Give "dir" (with "serverDir" if the server sees it elsewhere), or "copy" with "serverDir", or "serverJar".',
    });
    return NEVER;
  }),
);

function typed<const Name extends string>(
  name: Name,
): v.SchemaWithPipe<readonly [v.LiteralSchema<Name, undefined>, v.DescriptionAction<Name, string>]> {
  return v.pipe(v.literal(name), v.description('The kind of target.'));
}

const everyTarget = {
  java: optional(
    wholeNumber(8, 99),
    'The version of Java that runs jobs there, so that newer bytecode is caught before it is sent.',
  ),
  staging: optional(notList(Staging), 'How jars reach the server.'),
  conf: optional(Conf, "Spark settings for every job on this target. A job's own win over them."),
};

const server = {
  url: v.pipe(Url, v.description("The server's address, with its path prefix if it has one.")),
  caFile: optional(Name, 'A PEM file with the certificate of a private authority to trust.'),
  ...everyTarget,
};

const polled = {
  lostAfter: optional(
    wholeNumber(1, 86_400),
    'Seconds without an answer from the server, after which a run is LOST.',
  ),
};

const queue = optional(Name, 'The YARN queue.');

const Libra = section({
  type: typed('libra'),
  ...server,
  launcher: optional(Flag, "False sends the plain jar, without Sparkloop's launcher around the job."),
});
export type LibraConfig = v.InferOutput<typeof Libra>;

const Cluster = section({
  type: typed('spark-submit'),
  master: v.pipe(
    Name,
    v.description('The master, such as "spark://host:7077", "yarn" or "k8s://https://host:6443".'),
  ),
  deployMode: optional(
    v.picklist(['client', 'cluster'], 'must be "client" or "cluster".'),
    'Where the driver runs: on this machine, the default, or in the cluster.',
  ),
  sparkHome: optional(Name, 'The installed Spark to submit with, in place of SPARK_HOME.'),
  queue,
  principal: optional(Name, 'The Kerberos principal.'),
  keytab: optional(Name, "The file with that principal's keys."),
  propertiesFile: optional(Name, "A file of Spark settings, as with spark-submit's --properties-file."),
  env: optional(Variables, "Environment variables, such as HADOOP_CONF_DIR, on top of the caller's."),
  ...everyTarget,
  ...polled,
});
export type ClusterConfig = v.InferOutput<typeof Cluster>;

const Livy = section({
  type: typed('livy'),
  ...server,
  ...polled,
  queue,
  proxyUser: optional(Name, 'The user to run the job as.'),
});
export type LivyConfig = v.InferOutput<typeof Livy>;

const JobServer = section({ type: typed('jobserver'), ...server, ...polled });
export type JobServerConfig = v.InferOutput<typeof JobServer>;

export const TargetConfig = notList(
  v.variant(
    'type',
    [Libra, Cluster, Livy, JobServer],
    'must be "libra", "spark-submit", "livy" or "jobserver".',
  ),
);
export type TargetConfig = v.InferOutput<typeof TargetConfig>;
export type ServerConfig = Exclude<TargetConfig, ClusterConfig>;

/** A server's URL, or a cluster's master. */
export function addressOf(target: TargetConfig): string {
  return target.type === 'spark-submit' ? target.master : target.url;
}

/** Makes the paths on this machine absolute. Those on the server stay as they are. */
export function locateTarget(target: TargetConfig, locate: (path: string) => string): TargetConfig {
  const located = { ...target };
  const { staging } = target;
  if (staging && 'dir' in staging) located.staging = { ...staging, dir: locate(staging.dir) };
  if (located.type !== 'spark-submit')
    return { ...located, ...(located.caFile && { caFile: locate(located.caFile) }) };
  for (const key of ['sparkHome', 'keytab', 'propertiesFile'] as const) {
    if (located[key] !== undefined) located[key] = locate(located[key]);
  }
  return located;
}
