import { isManifest, parseManifest, visitEntries } from '../../common/jar';
import { declaresMain } from './class-file';

export interface JarMains {
  /** The manifest's Main-Class. */
  manifest: string | undefined;
  /** Binary names, sorted. */
  classes: string[];
}

/** Packages that fat jars commonly bundle. Many have mains of their own, and none of those is a job. */
const LIBRARY_PACKAGES = `
  akka algebra antlr avro breeze cats ch/qos com/amazonaws com/azure com/clearspring com/codahale com/ctc
  com/datastax com/esotericsoftware com/fasterxml com/github/benmanes com/github/fommil com/github/luben
  com/google com/ibm/icu com/jcraft com/jolbox com/microsoft/azure com/microsoft/sqlserver com/mongodb
  com/mysql com/nimbusds com/ning com/squareup com/sun com/thoughtworks com/twitter com/typesafe
  com/univocity com/zaxxer dev/ludovic groovy io/airlift io/circe io/delta io/dropwizard io/fabric8 io/grpc
  io/netty io/vertx it/unimi jakarta javassist javax javolution jersey jline jodd junit kafka kotlin
  net/bytebuddy net/jpountz net/razorvine net/sf net/snowflake okhttp3 okio oracle org/antlr org/apache
  org/bouncycastle org/checkerframework org/codehaus org/datanucleus org/eclipse org/elasticsearch
  org/fusesource org/glassfish org/h2 org/hsqldb org/iq80 org/j_paine org/jboss org/jets3t org/jline
  org/joda org/json org/json4s org/jtransforms org/junit org/mariadb org/mortbay org/netlib org/objectweb
  org/objenesis org/postgresql org/roaringbitmap org/rocksdb org/scalatest org/slf4j org/spark_project
  org/sparkproject org/springframework org/sqlite org/stringtemplate org/threeten org/tukaani org/xerial
  org/yaml picocli pl/edu/icm/jlargearrays py4j scala shapeless software/amazon spire`;

/** The classes of a jar that have a public static `main(String[])`, but for those of bundled libraries. */
export async function mainsInJar(jar: string): Promise<JarMains> {
  const packages = LIBRARY_PACKAGES.trim().replace(/\s+/g, '|');
  const library = new RegExp(`^(?!org/apache/spark/examples/)(?:${packages})/|(?:^|/)shaded/`);
  const own = await scan(jar, (name) => !library.test(name));
  // With nothing but library classes, it is no fat jar: it is that library, or shares its package.
  const { manifest, classes } = own.classesRead > 0 ? own : await scan(jar, () => true);
  return { manifest, classes: classes.sort() };
}

/** The binary name of the class in a jar's entry, if the entry holds a class that can be loaded by name. */
export function classNameOf(entry: string): string | undefined {
  const isClass =
    entry.endsWith('.class') && !entry.startsWith('META-INF/') && !entry.endsWith('-info.class');
  return isClass ? entry.slice(0, -'.class'.length).replaceAll('/', '.') : undefined;
}

async function scan(
  jar: string,
  wanted: (name: string) => boolean,
): Promise<JarMains & { classesRead: number }> {
  let manifest: string | undefined;
  let classesRead = 0;
  const classes = new Set<string>();
  await visitEntries(jar, async (name, read) => {
    if (isManifest(name)) manifest = parseManifest(await read()).get('main-class') || undefined;
    const className = wanted(name) ? classNameOf(name) : undefined;
    if (className === undefined) return;
    classesRead++;
    if (declaresMain(await read())) classes.add(className);
  });
  return { manifest, classes: [...classes], classesRead };
}
