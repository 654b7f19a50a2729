import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

export type Language = 'java' | 'scala';

export const SPARK_VERSION = { java: '4.0.1', scala: '3.5.6' };
export const MAIN_CLASS = 'bench.Small';

export function scalaStatements(word: string): string {
  return `    val people = Seq(Person("a", 31), Person("b", 25), Person("a", 47), Person("c", 38), Person("b", 29)).toDS()
    people.map(person => person.copy(age = person.age + 1)).groupBy("team").avg("age").show()
    println("${word} " + people.count())`;
}

const SMALL = {
  java: (word: string): string => `package bench;
import java.util.Arrays;
import org.apache.spark.sql.*;
public class Small {
  public static class Person implements java.io.Serializable {
    private final String team; private final int age;
    Person(String team, int age) { this.team = team; this.age = age; }
    public String getTeam() { return team; }
    public int getAge() { return age; }
  }
  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().appName("small").getOrCreate();
    Dataset<Row> people = spark.createDataFrame(Arrays.asList(new Person("a", 31), new Person("b", 25),
        new Person("a", 47), new Person("c", 38), new Person("b", 29)), Person.class);
    people.show();
    people.where("age > 30").show();
    people.groupBy("team").avg("age").show();
    System.out.println("${word} " + people.count());
  }
}`,
  scala: (word: string): string => `package bench
import org.apache.spark.sql.SparkSession
case class Person(team: String, age: Int)
object Small {
  def main(args: Array[String]): Unit = {
    val spark = SparkSession.builder().appName("small").getOrCreate()
    import spark.implicits._
${scalaStatements(word)}
  }
}`,
};

/**
 * Calls the loaded job again and again, and prints each time taken on stderr. It uses no reflection, for which
 * Sparkloop would give the job that is timed all of Spark's distribution.
 */
const FLOOR = {
  java: `package bench;
public class Floor {
  public static void main(String[] args) throws Exception {
    for (int turn = 0; turn < 30; turn++) {
      long start = System.nanoTime();
      Small.main(args);
      System.err.println("floor " + (System.nanoTime() - start) / 1e6);
    }
  }
}`,
  scala: `package bench
object Floor {
  def main(args: Array[String]): Unit = for (_ <- 1 to 30) {
    val start = System.nanoTime
    Small.main(args)
    System.err.println("floor " + (System.nanoTime - start) / 1e6)
  }
}`,
};

export function floorTimesIn(stderr: string): number[] {
  return [...stderr.matchAll(/^floor (.+)$/gm)].map(([, ms]) => Number(ms));
}

/** About a minute of hashing and aggregating on two cores. */
const LONG = `package bench;
public class LongJob {
  public static void main(String[] args) {
    org.apache.spark.sql.SparkSession.builder().appName("long").getOrCreate().range(300_000_000L)
        .selectExpr("id % 7 as k", "crc32(sha1(string(id))) as x").groupBy("k").sum("x").sort("k").show();
  }
}`;

const FILLER = {
  java: (n: number): string => `package filler.p${n % 20};
public class Part${n} {
  public static final int NUMBER = ${n};
  public static String describe(java.util.List<String> words) {
    return words.stream().map(word -> word + NUMBER).reduce("", String::concat)${n > 0 ? ` + filler.p${(n - 1) % 20}.Part${n - 1}.describe(words)` : ''};
  }
}`,
  scala: (n: number): string => `package filler.p${n % 20}
case class Part${n}(name: String, number: Int)
object Part${n} {
  def describe(words: Seq[String]): String =
    words.map(Part${n}(_, ${n})).mkString${n > 0 ? ` + filler.p${(n - 1) % 20}.Part${n - 1}.describe(words)` : ''}
}`,
};

/** Adds classes that each use the one before. Returns the way to remove them. */
export function addSources(root: string, language: Language, count: number): () => void {
  const folder = join(root, `src/main/${language}/filler`);
  for (let n = 0; n < count; n++) write(join(folder, `p${n % 20}/Part${n}.${language}`), FILLER[language](n));
  return () => rmSync(folder, { recursive: true });
}

/** The job on the pom of the example in the same language, less its tests. */
export function createProject(root: string, language: Language): void {
  mkdirSync(root, { recursive: true });
  cpSync(join(__dirname, 'poms', `${language}.xml`), join(root, 'pom.xml'));
  write(join(root, `src/main/${language}/bench/Floor.${language}`), FLOOR[language]);
  write(join(root, `src/main/${language}/bench/LongJob.java`), LONG);
  editJob(root, language, 'first');
}

export function editJob(root: string, language: Language, word: string): void {
  write(join(root, `src/main/${language}/bench/Small.${language}`), SMALL[language](word));
}

function write(file: string, text: string): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}
