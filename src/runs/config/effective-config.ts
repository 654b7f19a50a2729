import { mergeEnvironments } from '../../common/environment';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import * as v from 'valibot';
import { UserError } from '../../common/errors';
import { shippedFile } from '../../common/paths';
import { startProcess } from '../../common/process';
import { isUri } from '../../common/uri';
import { findJdks } from '../../project/jdk/find';
import type { Job } from '../../project/jobs/job';
import { peekSettingsFile } from '../../project/jobs/option-files';
import { type Operation, suppliedTo } from '../../project/project';
import type { Settings } from '../../project/jobs/submit-flags';
import { optionsOf } from '../../project/jobs/target-options';
import { applicationFiles } from '../../runner/local/application-config';
import { classpathOption } from '../../runner/local/driver';
import { RUNNER_JAR } from '../../runner/local/module-flags';
import type { JobBuilder } from '../../runner/build/job-builder';
import type { EffectiveConfig, Entry, Setting } from './config-report';
import type { PlannedRun, RunPlanner } from '../plan/planner';
import type { RunRequest } from '../run';
import { kindOf } from '../../project/jobs/kinds/kinds';
import { maskSetting } from '../../common/secrets';

const ConfigReply = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    error: v.nullish(v.string()),
    entries: v.optional(
      v.array(
        v.object({ key: v.string(), settings: v.array(v.object({ value: v.string(), origin: v.string() })) }),
      ),
    ),
  }),
);

export async function effectiveConfig(
  planner: RunPlanner,
  builder: JobBuilder,
  request: RunRequest,
  operation: Operation,
): Promise<EffectiveConfig> {
  const planned = await planner.plan(request, operation);
  const own = await planner.jobFor(
    { ...request, options: { ...request.options, conf: undefined } },
    operation,
  );
  const layers: Layer[] = [
    ['the command line', request.options.conf],
    ...sparkLayers(own, planned, operation),
  ];
  const keys = [...new Set(layers.flatMap(([, conf = {}]) => Object.keys(conf)))].sort();
  const spark = keys.map((key) =>
    entryFor(
      key,
      layers.flatMap(([origin, conf]) => (conf?.[key] === undefined ? [] : [{ value: conf[key], origin }])),
    ),
  );
  return { job: own.name, application: await applicationEntries(builder, planned, operation), spark };
}

type Layer = [origin: string, conf: Settings | undefined];

/** The sources of a job's Spark settings, the one that wins first. */
function sparkLayers(own: Job, { job, config, target }: PlannedRun, { caller }: Operation): Layer[] {
  const isHere = !config || config.type === 'spark-submit';
  const { SPARK_CONF_DIR, SPARK_HOME } = mergeEnvironments(caller.env, job.options.env);
  const folder = SPARK_CONF_DIR ?? (SPARK_HOME && join(SPARK_HOME, 'conf'));
  // A properties file takes the place of spark-defaults.conf.
  const { propertiesFile } = job.options;
  const defaultsFile =
    isHere && folder && propertiesFile === undefined ? join(folder, 'spark-defaults.conf') : undefined;
  const inFile = (file: string | undefined): Layer[] =>
    file === undefined ? [] : [[file, peekSettingsFile(file)]];
  const ours = {
    'spark.master': 'local[*]',
    ...(job.options.pool !== undefined && { 'spark.scheduler.mode': 'FAIR' }),
  };
  return [
    [`the job ${own.name} in sparkloop.json`, own.options.conf],
    [`the target ${target.name} in sparkloop.json`, config && optionsOf(config).conf],
    ['the defaults in sparkloop.json', own.defaults?.conf],
    ...inFile(propertiesFile),
    ['Sparkloop', isHere ? ours : undefined],
    ...inFile(defaultsFile),
  ];
}

async function applicationEntries(
  builder: JobBuilder,
  { job }: PlannedRun,
  operation: Operation,
): Promise<Entry[] | undefined> {
  if (!kindOf(job.program).isBuilt) return undefined;
  const { build, module } = await builder.prepare({
    ...operation,
    job,
    mode: 'jar-class',
    report: () => undefined,
  });
  try {
    const [jdk] = await findJdks(operation.caller);
    if (!jdk) return undefined;
    const files = (await applicationFiles(job.options, builder.storage)).reverse();
    const jars = [build.jar, ...build.libraries, ...(job.options.jars ?? []), ...suppliedTo(module)];
    const classpath = classpathOption(
      [...jars.filter((jar) => !isUri(jar)), shippedFile(RUNNER_JAR)],
      jdk,
      builder.storage,
    );
    const java = startProcess({
      file: jdk.java,
      args: [...classpath, 'dev.sparkloop.runner.config.ApplicationConfig'],
      cwd: job.options.cwd ?? builder.root,
      env: mergeEnvironments(operation.caller.env, job.options.env),
    });
    const assignments = (job.options.args ?? [])
      .filter((argument) => /^\w[\w.-]*\s*=/.test(argument))
      .reverse();
    java.stdin.end(JSON.stringify({ arguments: assignments, files: files.map(({ readable }) => readable) }));
    const [printed, complaint] = await Promise.all([text(java.stdout), text(java.stderr), java.exited]);
    const answer = v.safeParse(ConfigReply, printed);
    const error = answer.success ? answer.output.error : complaint.trim();
    const name = (origin: string): string =>
      files
        .reduce((named, { given, readable }) => named.replaceAll(readable, given), origin)
        .replace(
          /(\S+) @ jar:file:\S*?([^/]+\.jar)!\/\S+?(: \d|$)/g,
          (_, file: string, jar: string, line: string) =>
            `${file} ${build.jar.endsWith(jar) ? 'on the class path' : `in ${jar}`}${line}`,
        );
    if (!answer.success || error) {
      throw new UserError(`The application config cannot be read. ${name(error ?? '')}`, {
        remedy: 'Correct that file, or set what it refers to.',
      });
    }
    return answer.output.entries?.map(({ key, settings }) =>
      entryFor(
        key,
        settings.map(({ value, origin }) => ({ value, origin: name(origin) })),
      ),
    );
  } finally {
    build.release();
  }
}

function entryFor(key: string, settings: Setting[]): Entry {
  const [strongest = { value: '', origin: '' }, ...overrides] = settings.map(({ value, origin }) => ({
    value: maskSetting(key, value),
    origin,
  }));
  return { key, ...strongest, overrides };
}
