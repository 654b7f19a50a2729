import * as v from 'valibot';
import { Environment } from '../../common/environment';
import { Location } from '../../common/errors';
import { Program } from './kinds/kinds';

export const Mode = v.picklist(['jar-class', 'jar']);
export type Mode = v.InferOutput<typeof Mode>;

export const MAX_RETRIES = 100;

/** How a job is run. sparkloop.json and a call's flags both give these. Paths are absolute. */
export const JobOptions = v.partial(
  v.object({
    /** A prebuilt jar, which takes the place of the build. */
    jar: v.string(),
    args: v.array(v.string()),
    mode: Mode,
    target: v.string(),
    conf: v.record(v.string(), v.string()),
    files: v.array(v.string()),
    jars: v.array(v.string()),
    packages: v.array(v.string()),
    /** Provided dependencies, as group:artifact, that take the place of Spark's own jars. */
    replaceSparkJars: v.array(v.string()),
    pyFiles: v.array(v.string()),
    archives: v.array(v.string()),
    /** A file that names more jars, one on each line. */
    jarsList: v.string(),
    propertiesFile: v.string(),
    env: Environment,
    cwd: v.string(),
    pool: v.string(),
    description: v.string(),
    /** Seconds, counted from when the job is submitted. */
    timeout: v.number(),
    keepState: v.boolean(),
    keepOutputs: v.boolean(),
    noteDatasets: v.boolean(),
    spare: v.boolean(),
    retries: v.number(),
    /** The most rows that a SQL result shows. Only a request gives it. */
    rowLimit: v.number(),
    /** Jobs that must finish first. */
    dependsOn: v.array(v.string()),
    /** On a JobServer: a context that exists, or else how to make one for the run. */
    context: v.string(),
    contextFactory: v.string(),
    batchInterval: v.number(),
  }),
);
export type JobOptions = v.InferOutput<typeof JobOptions>;

export const Job = v.object({
  /** Its key in sparkloop.json, else its class or file name. Unique in a project. */
  name: v.string(),
  program: Program,
  /** Where its `main` is declared. */
  source: v.optional(Location),
  /** Those of the project's defaults that the job's target may still override. */
  defaults: v.optional(JobOptions),
  options: JobOptions,
});
export type Job = v.InferOutput<typeof Job>;
