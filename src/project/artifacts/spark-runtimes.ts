import { mergeEnvironments } from '../../common/environment';
import { UserError } from '../../common/errors';
import type { Storage } from '../../common/paths';
import { Serial } from '../build/serial';
import type { Job } from '../jobs/job';
import type { Artifact, Module, Operation, SparkRuntime } from '../project';
import { cachedDistribution, fetchDistribution } from './distribution';
import { dependenciesNeedDistribution, jobNeedsDistribution, SourceSearch } from './distribution-need';

/** After a download has failed, runs do not wait for another try until this much time has passed. */
const RETRY_MS = 10 * 60_000;

/** Which of Spark's jars a JVM gets: those that the build declares, the whole distribution, or what the job needs. */
export type Extent = 'declared' | 'whole' | 'needed';

/** The jars on a driver's own class path. */
export interface DriverJars {
  spark: SparkRuntime;
  /** The `provided` jars that are not part of the distribution. They come after Spark's. */
  provided: string[];
}

/**
 * Stands in for a Spark installation. A job that uses Spark SQL alone gets the jars that its build resolved, which
 * keeps its first run short. Any other gets all that a distribution has, which is downloaded once on a machine.
 */
export class SparkRuntimes {
  private readonly downloads = new Serial();
  private readonly sources = new SourceSearch();
  /** A module keeps the whole distribution once it has needed it, so that all its jobs share one session. */
  private readonly needsWhole = new Set<string>();
  private readonly failures = new Map<string, { reason: string; time: number }>();

  constructor(
    private readonly root: string,
    private readonly storage: Storage,
  ) {}

  async jarsFor(
    module: Module & { spark: SparkRuntime },
    job: Job | undefined,
    extent: Extent,
    operation: Operation,
  ): Promise<DriverJars> {
    const { spark, dependencies } = module;
    const declared = dependencies?.spark ?? spark.classpath.map((file) => ({ id: '', file }));
    const provided = dependencies?.provided ?? [];
    const replacements = replacementsAmong(provided, job?.options.replaceSparkJars ?? []);
    const isWhole = extent === 'whole' || (extent === 'needed' && this.isNeeded(module, job, operation));
    const own = (isWhole ? await this.distribution(spark, operation) : undefined) ?? declared;

    const replaced = new Set(replacements.map(({ id }) => id));
    const runtime = [...replacements, ...own.filter(({ id }) => !replaced.has(id))];
    const supplied = new Set(runtime.map(({ id }) => id));
    return {
      spark: { ...spark, classpath: runtime.map(({ file }) => file) },
      provided: provided.filter(({ id }) => !supplied.has(id)).map(({ file }) => file),
    };
  }

  private isNeeded({ id, dependencies }: Module, job: Job | undefined, { caller }: Operation): boolean {
    const isNeeded =
      this.needsWhole.has(id) ||
      !dependencies ||
      dependenciesNeedDistribution(dependencies) ||
      (job !== undefined && jobNeedsDistribution(job, mergeEnvironments(caller.env, job.options.env))) ||
      this.sources.findsNameIn(dependencies.folders);
    if (isNeeded) this.needsWhole.add(id);
    return isNeeded;
  }

  /** Undefined if it cannot be had. The user is then told. */
  private async distribution(spark: SparkRuntime, operation: Operation): Promise<Artifact[] | undefined> {
    // A snapshot has no distribution, and its jars change under a JVM that has them open.
    if (spark.version.endsWith('-SNAPSHOT')) return undefined;
    const release = `${spark.version} ${spark.scalaBinaryVersion}`;
    const cached = (): Artifact[] | undefined => cachedDistribution(spark, this.storage);
    const fetch = async (): Promise<Artifact[] | undefined> => {
      if (Date.now() - (this.failures.get(release)?.time ?? 0) < RETRY_MS) return undefined;
      try {
        return await fetchDistribution(spark, this.root, this.storage, operation);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        // A missing tool is found out at once, so the next run may look for it again.
        const { message, missing, remedy = '' } = error.failure;
        this.failures.set(
          release,
          missing ? { reason: `${message} ${remedy}`, time: 0 } : { reason: message, time: Date.now() },
        );
        return undefined;
      }
    };
    const jars = cached() ?? (await this.downloads.run(() => cached() ?? fetch(), operation.signal));
    if (jars) return jars;
    operation.notice(
      `The job runs with only the modules of Spark that the project declares, because the rest of Spark ${spark.version} could not be fetched. ${this.failures.get(release)?.reason ?? ''}`,
    );
    return undefined;
  }
}

function replacementsAmong(provided: Artifact[], ids: string[]): Artifact[] {
  const unknown = ids.find((id) => !provided.some((jar) => jar.id === id));
  if (unknown === undefined) return provided.filter(({ id }) => ids.includes(id));
  throw new UserError(
    `"replaceSparkJars" names ${unknown}, which is not a provided dependency of the project.`,
    {
      remedy: 'Write it as group:artifact, and declare the version that you want as a provided dependency.',
    },
  );
}
