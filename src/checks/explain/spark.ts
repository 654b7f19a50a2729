import type { KnownFailure } from './known-failure';

/** The data sources that are most often missing, with the library that brings each. */
const DATA_SOURCES = new Map([
  ['kafka', 'org.apache.spark:spark-sql-kafka-0-10'],
  ['avro', 'org.apache.spark:spark-avro'],
  ['delta', 'io.delta:delta-spark'],
  ['xml', 'com.databricks:spark-xml'],
]);

const START_ANEW =
  'Undo the change, give the query a new checkpointLocation, or start over with Reset Checkpoint ("sparkloop checkpoint DIR --reset").';

const MISSING_PATH =
  /^\S+ (?:\[PATH_NOT_FOUND\] )?(?:Path|Input path) does not exist: (.+?)(?:\.(?: SQLSTATE: \w+)?;?)?(?:\n|$)|^java\.io\.FileNotFoundException: File (.+(?<!\.jar)) does not exist/;

const UNRESOLVED_COLUMN =
  /^\S+ (?:\[UNRESOLVED_COLUMN[\w.]*\] .*? name (\S.*?) cannot be resolved|[Cc]annot resolve (?:column name )?['"](.+?)['"] (?:given input columns|among)|Column '(.+?)' does not exist)/;

const UNRESOLVED_FIELD = /^\S+ (?:\[FIELD_NOT_FOUND\] )?No such struct field (\S+) in /;

export const CHECKPOINT_REFUSAL = 'dev.sparkloop.runner.streams.CheckpointRefusal: ';

/** Failures that Spark or Hadoop report. Some have a class loading error as their cause, so they are tried first. */
export const SPARK_FAILURES: KnownFailure[] = [
  {
    section: 'Checkpoint errors',
    pattern: /^dev\.sparkloop\.runner\.streams\.CheckpointRefusal: /,
    say: () =>
      `The query wrote nothing. ${START_ANEW} To start it all the same, add "CheckpointCompatible" to validation.ignore in sparkloop.json.`,
  },
  {
    section: 'Checkpoint errors',
    pattern:
      /^\S+ (?:\[(?:STATE_STORE_\w*(?:NOT_COMPATIBLE|VALIDATION_FAILURE|AFTER_RESTART|TYPE_CHANGE|SCHEMA_EVOLUTION)|STREAMING_STATEFUL_OPERATOR_NOT_MATCH\w*)\]|Provided schema doesn't match to the schema for existing state|The streaming query failed by state format invalidation|assertion failed: There are \[\d+\] sources in the checkpoint)/,
    say: () => `The query's sources or state have changed since it wrote its checkpoint. ${START_ANEW}`,
  },
  {
    section: 'Checkpoint errors',
    pattern:
      /^\S+ (?:\[CANNOT_LOAD_STATE_STORE\.CANNOT_READ_(?:DELTA|SNAPSHOT)_FILE\w*\]|Error reading (?:delta|snapshot) file)/,
    say: () =>
      `The checkpoint lacks state that the query needs: a stateful step was added, or files were deleted. ${START_ANEW}`,
  },
  {
    section: 'Checkpoint errors',
    pattern:
      /^\S+ (?:\[CONCURRENT_(?:STREAM_LOG_UPDATE|QUERY)\]|Concurrent update to the log|Cannot start query with id )/,
    say: () =>
      'Two queries are using one checkpoint. Stop one, or give each a checkpointLocation of its own.',
  },
  {
    section: 'Checkpoint errors',
    pattern: /^\S+ This query does not support recovering from checkpoint location/,
    say: () =>
      'This sink cannot go on from a checkpoint. Leave out checkpointLocation, or start over with Reset Checkpoint ("sparkloop checkpoint DIR --reset").',
  },
  {
    section: 'Winutils',
    pattern:
      /^\S+ .*(?:HADOOP_HOME and hadoop\.home\.dir are unset|Could not locate (?:Hadoop )?executable.*winutils\.exe|-see \S+WindowsProblems|nativeio\.NativeIO\$Windows\.)/,
    say: () =>
      "Sparkloop does the work of winutils.exe and hadoop.dll only in the JVMs that it starts, and only where Hadoop finds none. Remove a copy that does not fit Spark's Hadoop from HADOOP_HOME and PATH, or install one that does where the job runs.",
  },
  {
    section: 'Task not serializable',
    pattern:
      /^(?:\S+ Job aborted.*)?(?:java\.io\.NotSerializableException|had a not serializable result): ([\w.$]+)/,
    say: ([className = ''], text) => explainSerialization(className, text),
  },
  {
    section: 'Unresolved column',
    pattern: UNRESOLVED_COLUMN,
    say: (names, text) => {
      const [nearest] = suggestionsIn(text);
      const name = names.find(Boolean) ?? '';
      return `The data has no column ${name} at this step${nearest ? `; the nearest is ${nearest}` : ''}. Check the spelling, and what an earlier select or rename left. printSchema() shows the columns.`;
    },
  },
  {
    section: 'Missing data source',
    pattern: /^\S+\s+(?:\[DATA_SOURCE_NOT_FOUND\] )?Failed to find (?:the )?data source: (\S+?)\.(?:\s|$)/,
    say: ([format = ''], _text, tool) => {
      const library = DATA_SOURCES.get(format.toLowerCase());
      const remedy = library
        ? `Add ${library}, with Spark's Scala suffix, to ${tool.buildFile} or to the job's "packages".`
        : `Check the spelling, or add its library to ${tool.buildFile} or to the job's "packages".`;
      return `No library on the class path provides the format "${format}". ${remedy} A shaded jar must merge META-INF/services.`;
    },
  },
  {
    section: 'Missing path',
    pattern: MISSING_PATH,
    say: (paths) =>
      `Nothing is at ${paths.find(Boolean) ?? ''}. A relative path starts from the job's working directory, which is the project's root unless "cwd" is set.`,
  },
  {
    section: 'Table location already exists',
    pattern: /^\S+ (?:\[LOCATION_ALREADY_EXISTS\]|Can not create the managed table).*?location ?\(?'([^']+)'/,
    say: ([location = '']) =>
      `The catalog does not know this table, and its files are at ${location}. With no metastore, Spark forgets its tables when a job ends. Call enableHiveSupport() to keep them, write to a path with save(), or delete that folder.`,
  },
  {
    section: 'Invalid cast',
    pattern: /\[CAST_INVALID_INPUT\] The value (.{1,200}?) of the type \S+ cannot be cast to "([^"]+)"/,
    say: ([value = '', type = '']) =>
      `The value ${value} is no ${type}. In ANSI mode, which is on by default from Spark 4, such a cast fails and does not give null. Use try_cast to get null, clean the value first, or set spark.sql.ansi.enabled to false.`,
  },
  {
    section: 'No encoder for a class',
    pattern: /scala\.ScalaReflectionException: <none> is not a term/,
    say: () =>
      'Spark could not make an object of a class in a Dataset. For Encoders.bean, use a public class with getters, setters and a public constructor without arguments, which a record is not. In Scala, use a case class that is declared outside any class or method.',
  },
  {
    section: 'Delta without its extension',
    pattern: /This Delta operation requires the SparkSession to be configured/,
    say: () =>
      'Set spark.sql.extensions to io.delta.sql.DeltaSparkSessionExtension, and spark.sql.catalog.spark_catalog to org.apache.spark.sql.delta.catalog.DeltaCatalog. Do so where the SparkSession is built, or under "conf" in sparkloop.json.',
  },
  {
    section: 'Out of memory',
    pattern: /^java\.lang\.OutOfMemoryError: (?:Metaspace|Direct buffer|Cannot reserve|[Uu]nable to create)/,
    say: () =>
      'The JVM ran out of memory outside its heap, so more heap will not help. Look for classes, buffers or threads that are made without end, and for limits in spark.driver.extraJavaOptions.',
  },
  {
    section: 'Out of memory',
    pattern: /^(?:java\.lang\.|org\.apache\.spark\.memory\.Spark)OutOfMemoryError\b/,
    say: () =>
      'The heap is full. Raise spark.driver.memory, which in a local run is also the memory of the tasks (1g by default), or hold less at once: collect() and broadcast joins bring whole data sets to the driver.',
  },
];

/** The last part of the name that Spark could not resolve, and of each name that it offers instead. */
export function unresolvedNameIn(exception: string): { name: string; known: string[] } | undefined {
  const name = (UNRESOLVED_COLUMN.exec(exception) ?? UNRESOLVED_FIELD.exec(exception))
    ?.slice(1)
    .find(Boolean);
  const listed =
    /(?:given input columns: \[|among \(|^.*struct field \S+ in )([^\])\n]*?)(?:[\])]|\.? SQLSTATE|\.?$)/m.exec(
      exception,
    )?.[1];
  const lastPart = (full: string): string => /`([^`]*)`$/.exec(full)?.[1] ?? full.replace(/.*\./, '');
  return name === undefined
    ? undefined
    : {
        name: lastPart(name),
        known: [...suggestionsIn(exception), ...(listed?.split(', ') ?? [])].map(lastPart),
      };
}

function suggestionsIn(exception: string): string[] {
  return /Did you mean one of the following\? \[(.+?)\]/.exec(exception)?.[1]?.split(', ') ?? [];
}

export function missingPathIn(exception: string): string | undefined {
  return MISSING_PATH.exec(exception)?.slice(1).find(Boolean);
}

/** Spark lists the path from the object that cannot be serialized up to the task's function. */
function explainSerialization(className: string, text: string): string {
  const [, owner, field] = /^\s*- field \(class: ([\w.$]+), name: ([^,\s]+),/m.exec(text) ?? [];
  const waysOut = 'create it inside the function (once for each partition, with mapPartitions)';
  if (field !== undefined && !/^(capturedArgs|\$outer|this\$\d+)$/.test(field)) {
    const name = field.replace(/^(val\$|.*\$\$)/, '');
    return `Spark sends a task's function to the executors with all that it refers to, and the field "${name}" of ${owner} holds a ${className}, which is not Serializable. Mark the field transient, or ${waysOut}.`;
  }
  const isEnclosing = field?.includes('$') === true || text.includes(`capturingClass=class ${className},`);
  return isEnclosing
    ? `The task's function uses a field or method of ${className}, so Spark has to send the whole object, which is not Serializable. Copy the field into a local variable first, or make the method static.`
    : `A task refers to or returns a ${className}, which is not Serializable. Make it Serializable, or ${waysOut}.`;
}
