import type { Environment } from '../../common/environment';
import { peekText } from '../../common/text';
import { type FoundFile, scanner } from '../build/file-set';
import { type Stamp, surelyUnchanged } from '../build/stamps';
import type { Job } from '../jobs/job';
import type { ModuleDependencies } from '../project';

/** The modules of a distribution that spark-sql does not bring. */
const OTHER_MODULE = /^org\.apache\.spark:spark-(?:hive|mllib|graphx|streaming|repl|pipelines)/;

/**
 * A job that is compiled against spark-sql alone can reach the rest of a distribution only by a name, and these
 * are the words that such names have. A match that means nothing costs one download.
 */
const NAMES_THE_REST = new RegExp(
  [
    /\bhive|Hive|\bHIVE/,
    // The data sources of MLlib, and the JDBC driver that comes with Hive.
    /\b(?:libsvm|LIBSVM|image|derby)\b/,
    /\borg\.apache\.spark\.(?:ml|mllib|graphx|streaming|repl|sql\.connect)\b/,
    // A class that is loaded by its name may be any.
    /\b(?:forName|classForName|loadClass|java_method)\b/,
    // Before Spark 4, spark-sql brings other versions of these than a distribution has.
    /\b(?:com\.google\.gson|org\.objenesis)\b/,
  ]
    .map(({ source }) => source)
    .join('|'),
);

const TEXT_FILES = 'java scala kt sql hql conf properties json xml yaml yml'
  .split(' ')
  .map((ending) => `**/*.${ending}`);
/** A larger file is data or generated code. */
const TEXT_LIMIT = 2 ** 20;

const ADDS_JARS = /^spark\.(?:jars(?:\.packages)?|driver\.extraClassPath)$/;

/** Whether this run brings jars or settings that may need more of a distribution than spark-sql. */
export function jobNeedsDistribution({ program, options }: Job, env: Environment): boolean {
  const { jar, jars = [], packages = [], args = [], conf = {} } = options;
  // What is in a jar, or in spark-defaults.conf, is not looked at.
  if (jar !== undefined || jars.length + packages.length > 0 || env.SPARK_CONF_DIR) return true;
  if (Object.keys(conf).some((key) => ADDS_JARS.test(key))) return true;
  const texts = [...Object.values<unknown>(program), ...args, ...Object.entries(conf).flat()];
  return texts.some((text) => NAMES_THE_REST.test(String(text)));
}

/** Whether a module has a library, which may need any jar of a distribution or be hidden by one. */
export function dependenciesNeedDistribution({ spark, provided, libraries }: ModuleDependencies): boolean {
  const sparks = new Set(spark.map(({ id }) => id));
  return (
    spark.some(({ id }) => OTHER_MODULE.test(id)) ||
    !spark.some(({ id }) => id.startsWith('org.apache.spark:spark-sql_')) ||
    [...provided, ...libraries].some(({ id }) => !sparks.has(id))
  );
}

/** Looks in sources and resources for a name from the rest of a distribution. Only changed files are read again. */
export class SourceSearch {
  private readonly withoutMatch = new Map<string, Stamp>();

  findsNameIn(folders: string[]): boolean {
    return folders.some((directory) =>
      scanner({ directory, includes: TEXT_FILES, excludes: [] }, [])().some((file) => this.matches(file)),
    );
  }

  private matches({ path, stamp }: FoundFile): boolean {
    const before = this.withoutMatch.get(path);
    if (before && surelyUnchanged(before, stamp)) return false;
    if (NAMES_THE_REST.test(peekText(path, TEXT_LIMIT) ?? '')) return true;
    this.withoutMatch.set(path, stamp);
    return false;
  }
}
