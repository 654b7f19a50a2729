const CONTEXT = 'spark.jobserver.context.';
const SNAPPY_SQL = 'org.apache.spark.sql.SnappySessionFactory';
const SNAPPY_STREAMING = 'org.apache.spark.sql.streaming.SnappyStreamingContextFactory';

const DEFAULT_FACTORY = `${CONTEXT}DefaultSparkContextFactory`;

/** The types that Spark JobServer and SnappyData run, each with the class that makes a context for it. */
export const CONTEXT_FACTORIES = new Map([
  ['spark.jobserver.SparkJob', DEFAULT_FACTORY],
  ['spark.jobserver.JavaSparkJob', DEFAULT_FACTORY],
  ['spark.jobserver.api.SparkJob', DEFAULT_FACTORY],
  ['spark.jobserver.SparkSessionJob', `${CONTEXT}SessionContextFactory`],
  ['spark.jobserver.SparkStreamingJob', `${CONTEXT}StreamingContextFactory`],
  ['spark.jobserver.japi.JSparkJob', `${CONTEXT}JavaSparkContextFactory`],
  ['spark.jobserver.japi.JSessionJob', `${CONTEXT}JavaSessionContextFactory`],
  ['spark.jobserver.japi.JStreamingJob', `${CONTEXT}JavaStreamingContextFactory`],
  ['org.apache.spark.sql.SnappySQLJob', SNAPPY_SQL],
  ['org.apache.spark.sql.JavaSnappySQLJob', SNAPPY_SQL],
  ['org.apache.spark.sql.streaming.SnappyStreamingJob', SNAPPY_STREAMING],
  ['org.apache.spark.streaming.JavaSnappyStreamingJob', SNAPPY_STREAMING],
]);

/** What those extend. A job on one of these alone has a context of its own kind, whose factory must be named. */
const JOB_BASES = [
  'spark.jobserver.SparkJobBase',
  'spark.jobserver.api.SparkJobBase',
  'spark.jobserver.japi.BaseJavaJob',
];

export function isServerJobType(name: string): boolean {
  return CONTEXT_FACTORIES.has(name) || JOB_BASES.includes(name);
}
