import { join } from 'node:path';
import { writePrivately } from '../../../common/files';

/** The version that jvm/compiler is built against. */
const ZINC_VERSION = '1.12.1';
export const ZINC = [`org.scala-sbt:zinc_2.13:${ZINC_VERSION}`];

/** The library with which sbt-assembly shades, and an ASM that reads the class files of current JDKs. */
export const JAR_JAR = [
  'com.eed3si9n.jarjarabrams:jarjar-abrams-core_2.13:1.14.0',
  'org.ow2.asm:asm-commons:9.9',
  'org.ow2.asm:asm:9.9',
];

/** The modules in the jars folder of a Spark distribution, as group:artifact. Connectors are not among them. */
export const SPARK_MODULE =
  String.raw`org\.apache\.spark:spark-(?:core|sql|sql-api|catalyst|hive|hive-thriftserver|streaming|mllib` +
  '|mllib-local|graphx|repl|launcher|kvstore|network-common|network-shuffle|unsafe|tags|sketch|common-utils' +
  String.raw`|common-utils-java|variant|pipelines|yarn|kubernetes|mesos)_(\d\.\d+)`;

/**
 * What stays loaded in a warm JVM for tests, with all that it needs, as group:artifact. Loading a test framework takes
 * longer than a small test, and Mockito changes the JVM each time that it starts.
 */
const LONG_LIVED = [
  SPARK_MODULE,
  String.raw`org\.junit\.(platform|jupiter|vintage):.*|junit:junit|org\.mockito:mockito-(core|inline)`,
  String.raw`org\.(scalatest|scalactic|specs2):.*|org\.scalameta:(munit_.*|junit-interface)`,
  String.raw`org\.scala-sbt:test-interface|org\.scala-lang:.*`,
].join('|');

const SCALA_2 = 'org.scala-lang:scala-compiler:VERSION';

/** Zinc's own bridge to a Scala compiler, with its sources for a patch release that the jar does not link with. */
function bridgeOfZinc(binaryVersion: string, zinc: string): string {
  const bridge = `org.scala-sbt:compiler-bridge_${binaryVersion}:${zinc}`;
  return `${bridge},${bridge}:sources`;
}

/** The first row whose `versions` match a module's Scala names its compiler and its bridge to Zinc. */
const SCALA_TOOLS = [
  // Newer versions of Zinc come with no bridge for Scala 2.11, but still work with this one.
  { versions: String.raw`2\.11\.\d+`, compiler: SCALA_2, bridge: bridgeOfZinc('2.11', '1.10.8') },
  { versions: String.raw`2\.12\.\d+`, compiler: SCALA_2, bridge: bridgeOfZinc('2.12', ZINC_VERSION) },
  { versions: String.raw`2\.13\.(\d|1[01])`, compiler: SCALA_2, bridge: bridgeOfZinc('2.13', ZINC_VERSION) },
  { versions: String.raw`2\.13\.\d+`, compiler: SCALA_2, bridge: 'org.scala-lang:scala2-sbt-bridge:VERSION' },
  {
    versions: String.raw`3\.\d+\.\d+(-RC\d+)?`,
    compiler: 'org.scala-lang:scala3-compiler_3:VERSION',
    bridge: 'org.scala-lang:scala3-sbt-bridge:VERSION',
  },
];

export const UNSUPPORTED_SCALA = 'the warm compiler takes only Scala 2.11 to 2.13 and 3';

/**
 * Writes request.properties, which our code inside each build tool reads. Besides `values` it has:
 * - `spark.module`: a regular expression for Spark's own modules;
 * - `tests.longLived`: one for LONG_LIVED. A model is to describe tests if `tests` is not empty;
 * - `zinc`: the artifacts on the class path of the warm compiler;
 * - `scala.N.versions`, `scala.N.compiler` and `scala.N.bridge`: row N of SCALA_TOOLS.
 *
 * A list is joined by commas. An artifact is group:artifact:version, and may end in a classifier.
 */
export function writeRequest(folder: string, values: Record<string, string | string[]> = {}): void {
  const rows = SCALA_TOOLS.flatMap((row, index) =>
    Object.entries(row).map(([key, value]): [string, string] => [`scala.${index}.${key}`, value]),
  );
  const all = {
    'spark.module': SPARK_MODULE,
    'tests.longLived': LONG_LIVED,
    zinc: ZINC,
    ...Object.fromEntries(rows),
    ...values,
  };
  const escape = (text: string): string =>
    text.replace(/[^!-[\]-~]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const lines = Object.entries(all).map(([key, value]) => `${key}=${escape([value].flat().join())}\n`);
  writePrivately(join(folder, 'request.properties'), lines.join(''));
}
