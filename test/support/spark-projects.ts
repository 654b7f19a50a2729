import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { dependency, pom } from './maven';
import { repositoryRoot } from './scratch';

export const SPARKS = [
  { version: '3.5.6', scala: '2.12' },
  { version: '4.0.1', scala: '2.13' },
];

export function javaPom(dependencies) {
  return pom({
    name: 'jobs',
    properties: '<maven.compiler.release>8</maven.compiler.release>',
    dependencies: dependencies.join('\n'),
  });
}

export function sparkSql({ version, scala }) {
  return dependency(`org.apache.spark:spark-sql_${scala}:${version}`, 'provided');
}

/** A class in the package `jobs` whose main has the given body, as an entry for `writeFiles`. */
export function javaJob(name, body, members = '') {
  return {
    [`src/main/java/jobs/${name}.java`]: `package jobs;
import java.nio.file.*; import java.util.*; import org.apache.spark.api.java.JavaSparkContext; import org.apache.spark.api.java.function.*; import org.apache.spark.sql.*;
public class ${name} {
  public static void main(String[] args) throws Exception {
    ${body}
  }
  static SparkSession spark() { return SparkSession.builder().getOrCreate(); }
  static JavaSparkContext sc() { return new JavaSparkContext(spark().sparkContext()); }
  ${members}
}`,
  };
}

export function copyExample(language, destination) {
  const filter = (path) => basename(path) !== 'target';
  cpSync(join(repositoryRoot, 'examples', language), destination, { recursive: true, filter });
  return destination;
}

export function replaceIn(file, before, after) {
  const text = readFileSync(file, 'utf8');
  if (!text.includes(before)) throw new Error(`${file} does not hold "${before}".`);
  writeFileSync(file, text.replace(before, after));
}
