import * as v from 'valibot';
import { BUILD_TOOLS } from '../build-tools/build-tools';
import { type JobOptions, MAX_RETRIES, Mode } from '../jobs/job';
import { TargetConfig } from './targets';
import { Validation } from './validation';
import {
  Conf,
  Flag,
  listOf,
  Name,
  notList,
  Numeric,
  optional,
  Scalar,
  section,
  Text,
  Variables,
  wholeNumber,
} from './values';
import { SCRIPT_EXTENSIONS, scriptFormatOf } from '../jobs/kinds/kinds';

const VERSION = 1;

const BUILD_TOOL_IDS = BUILD_TOOLS.map(({ id }) => id);

/** A timer holds no more than 2^31 milliseconds. */
const MAX_TIMEOUT_SECONDS = 2_000_000;

const Timeout = v.pipe(
  Numeric,
  v.check(
    (seconds) => seconds > 0 && seconds <= MAX_TIMEOUT_SECONDS,
    `must be above 0 and at most ${MAX_TIMEOUT_SECONDS} seconds.\nLeave it out to let the job run for ever.`,
  ),
);

const options = {
  jar: optional(Name, 'A prebuilt jar, which takes the place of the build.'),
  args: optional(listOf(Scalar), "The job's arguments."),
  mode: optional(
    v.picklist(Mode.options, 'must be "jar-class" or "jar".'),
    '"jar-class" calls main in a warm session. "jar" packages the job and gives it to spark-submit.',
  ),
  target: optional(Name, 'Where the job runs: "local", or the name of a target.'),
  conf: optional(Conf, "Spark settings, as with spark-submit's --conf."),
  files: optional(listOf(Name), "Files to ship with the job, as with spark-submit's --files."),
  jars: optional(listOf(Name), "More jars for the class path, as with spark-submit's --jars."),
  packages: optional(listOf(Name), "Maven coordinates, as with spark-submit's --packages."),
  replaceSparkJars: optional(
    listOf(Name),
    "Provided dependencies, as group:artifact, that take the place of Spark's own jars in a local driver.",
  ),
  pyFiles: optional(listOf(Name), "Python modules and archives, as with spark-submit's --py-files."),
  archives: optional(listOf(Name), "Archives to unpack for the job, as with spark-submit's --archives."),
  jarsList: optional(Name, 'A jars.list: a file that names more jars in its own folder, one on each line.'),
  propertiesFile: optional(Name, "A file of Spark settings, as with spark-submit's --properties-file."),
  env: optional(Variables, "Environment variables, on top of the caller's."),
  cwd: optional(Name, "The working directory. The default is the project's root."),
  pool: optional(Name, 'The scheduler pool.'),
  description: optional(Text, 'The description that the Spark UI shows.'),
  timeout: optional(Timeout, 'Seconds, counted from when the job is submitted, after which it is stopped.'),
  keepState: optional(Flag, 'Keeps temporary views and cached data for the next run.'),
  keepOutputs: optional(
    Flag,
    'With false, what the job writes is not kept to be compared with the next run.',
  ),
  noteDatasets: optional(
    Flag,
    "With false, the job's classes run unchanged, and its lines show no columns or rows.",
  ),
  spare: optional(Flag, 'With false, Run jar never uses a JVM that has loaded Spark in advance.'),
  retries: optional(wholeNumber(0, MAX_RETRIES), 'How many times to run the job again after it has failed.'),
  dependsOn: optional(listOf(Name), 'Jobs that run first, and must finish.'),
  context: optional(Name, 'On a JobServer, the context to run in. With none, the run gets one of its own.'),
  contextFactory: optional(
    Name,
    "On a JobServer, the class that makes the run's context, if not the usual one for the job's type.",
  ),
  batchInterval: optional(
    wholeNumber(1, 86_400_000),
    "On a JobServer, the batch interval of the run's streaming context, in milliseconds.",
  ),
} satisfies Record<Exclude<keyof JobOptions, 'rowLimit'>, v.GenericSchema>;

const JobConfig = v.pipe(
  section({
    mainClass: optional(
      v.pipe(
        Name,
        v.regex(/^[^\s/\\]+$/, 'must be the name of a class.\nWrite it as in "com.acme.DailyEtl".'),
      ),
      'The class whose main is run, such as com.acme.DailyEtl.',
    ),
    file: optional(
      v.pipe(
        Name,
        v.check(
          (file) => scriptFormatOf(file) !== undefined,
          `must be a ${SCRIPT_EXTENSIONS.join(' or ')} file.\nName a Java or Scala job with "mainClass".`,
        ),
      ),
      'A Python or SQL file to run, in place of a class.',
    ),
    ...options,
  }),
  v.check(
    ({ mainClass, file, jar }) => (mainClass ?? file ?? jar) !== undefined,
    'does not say what to run.\nGive it "mainClass", "file" or "jar".',
  ),
  v.check(
    ({ mainClass, file, jar }) => file === undefined || (mainClass ?? jar) === undefined,
    'has "file" beside "mainClass" or "jar".\nKeep one: a job is either a file or a class.',
  ),
);
export type JobConfig = v.InferOutput<typeof JobConfig>;

const BuildConfig = section({
  command: v.pipe(
    listOf(Scalar),
    v.minLength(1, 'must not be empty.'),
    v.description('The program that builds the jar, and its arguments.'),
  ),
  jar: v.pipe(
    Name,
    v.description("The jar that it makes, with the job's dependencies in it. It may have a * in it."),
  ),
  spark: v.pipe(Name, v.description('The version of Spark to run it on, such as "4.0.1".')),
  scala: optional(
    v.pipe(Scalar, v.regex(/^2\.1\d$/, 'must be a version such as "2.13".')),
    "That Spark's Scala version, if it is not the usual one.",
  ),
});
export type BuildConfig = v.InferOutput<typeof BuildConfig>;

const BuildSteps = v.record(
  Name,
  v.union(
    [
      v.literal('harmless'),
      notList(
        section({
          inputs: v.pipe(
            listOf(Name),
            v.description("The files, folders and globs that it reads, from the project's root."),
          ),
        }),
      ),
    ],
    'must be "harmless", or have a list of "inputs".\nWrite it as in { "inputs": ["schemas/*.json"] }.',
  ),
);
export type BuildSteps = v.InferOutput<typeof BuildSteps>;

const TargetName = v.pipe(
  Name,
  v.check((name) => name !== 'local', 'is the name of the bundled target.\nChoose another name.'),
);

const Version = v.pipe(
  Numeric,
  v.check(
    (version) => version === VERSION,
    ({ input }) =>
      input > VERSION
        ? `is ${input}, and this Sparkloop reads only version ${VERSION}.\nUpdate Sparkloop.`
        : `must be ${VERSION}.`,
  ),
);

export const ConfigFile = notList(
  section({
    $schema: optional(Text, 'The JSON Schema of this file, for editors.'),
    version: optional(Version, `The version of this file's format: ${VERSION}.`),
    buildTool: optional(
      v.picklist(BUILD_TOOL_IDS, `must be ${BUILD_TOOL_IDS.map((id) => `"${id}"`).join(' or ')}.`),
      'The tool that builds the project, where its folder has the build files of several.',
    ),
    buildSteps: optional(notList(BuildSteps), 'What you know of plugins and tasks that Sparkloop does not.'),
    build: optional(notList(BuildConfig), 'A command that builds the project, in place of any build tool.'),
    defaults: optional(
      notList(section(v.omit(v.object(options), ['jar', 'dependsOn']).entries)),
      'Options for every job. Its target and its own win over them.',
    ),
    validation: optional(notList(Validation), 'The checks before a run.'),
    jobs: optional(notList(v.record(Name, notList(JobConfig))), 'Jobs by name.'),
    targets: optional(notList(v.record(TargetName, TargetConfig)), 'Places to run jobs, by name.'),
  }),
);
