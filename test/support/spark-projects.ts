import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { repositoryRoot, scratchFolder } from './scratch';

export const SPARKS = [
  { version: '3.5.6', scala: '2.12' },
  { version: '4.0.1', scala: '2.13' },
];

export function dependency(coordinates, scope = 'compile') {
  const [group, artifact, version] = coordinates.split(':');
  return `<dependency><groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version><scope>${scope}</scope></dependency>`;
}

export function javaPom(dependencies) {
  const plugins = { resources: '3.3.1', compiler: '3.13.0', surefire: '3.2.5', jar: '3.4.2' };
  return `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>test</groupId><artifactId>jobs</artifactId><version>1</version>
  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <maven.compiler.release>8</maven.compiler.release>
  </properties>
  <dependencies>${dependencies.join('\n')}</dependencies>
  <build><plugins>${Object.entries(plugins)
    .map(
      ([name, version]) =>
        `<plugin><artifactId>maven-${name}-plugin</artifactId><version>${version}</version></plugin>`,
    )
    .join('\n')}</plugins></build>
</project>`;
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

export function copyOfExample(language, whenDone) {
  const root = scratchFolder(whenDone);
  const filter = (path) => !path.endsWith('target');
  cpSync(join(repositoryRoot, 'examples', language), root, { recursive: true, filter });
  return root;
}

export function replaceIn(file, before, after) {
  const text = readFileSync(file, 'utf8');
  if (!text.includes(before)) throw new Error(`${file} does not hold "${before}".`);
  writeFileSync(file, text.replace(before, after));
}
