import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { digest } from '../../src/common/digest';
import { aggregator, dependency, pom } from './maven';
import { testCache, writeFiles } from './scratch';

/** One release of every minor version of Spark that Sparkloop supports, with a JDK that it runs on. */
export const EVERY_MINOR = [
  { version: '2.4.8', scala: '2.11', jdk: 8 },
  { version: '3.0.3', scala: '2.12', jdk: 8 },
  { version: '3.1.3', scala: '2.12', jdk: 11 },
  { version: '3.2.4', scala: '2.12', jdk: 11 },
  { version: '3.3.4', scala: '2.12', jdk: 17 },
  { version: '3.4.4', scala: '2.12', jdk: 17 },
  { version: '3.5.10', scala: '2.12', jdk: 17 },
  { version: '4.0.5', scala: '2.13', jdk: 17 },
  { version: '4.1.4', scala: '2.13', jdk: 21 },
  { version: '4.2.1', scala: '2.13', jdk: 25 },
  { version: '4.3.0', scala: '2.13', jdk: 17 },
];

/** The groups that hold a declared class, or a supertype of one. */
const NEEDED = ['org.apache.spark', 'org.apache.hadoop', 'org.codehaus.janino'];

/** Large libraries that no declaration names, and that therefore need not be downloaded. */
const LEFT_OUT = [
  ...['org.rocksdb', 'io.netty', 'com.ibm.icu', 'com.github.luben', 'org.xerial.snappy', 'org.scala-lang'],
  ...['arrow', 'orc', 'parquet', 'avro', 'curator', 'zookeeper', 'hive'].map((name) => `org.apache.${name}`),
]
  .map((group) => `${group}:*`)
  .concat('org.apache.hadoop:hadoop-client-runtime');

function excluding(artifacts) {
  const exclusions = artifacts
    .map((artifact) => artifact.split(':'))
    .map(
      ([group, name]) => `<exclusion><groupId>${group}</groupId><artifactId>${name}</artifactId></exclusion>`,
    );
  return `<exclusions>${exclusions.join('')}</exclusions>`;
}

const nameOf = ({ version, scala }) => `spark-${version}_${scala}`;

function pomOf(release) {
  const module = (name, excluded) =>
    dependency(
      `org.apache.spark:spark-${name}_${release.scala}:${release.version}`,
      'compile',
      excluding(excluded),
    );
  const modules = [
    module('sql', LEFT_OUT),
    ...['streaming', 'hive', 'mllib'].map((name) => module(name, ['*:*'])),
  ];
  return pom({ name: nameOf(release), packaging: 'pom', dependencies: modules.join('') });
}

/** For each release, the jars of its own modules, its Hadoop and its Janino. They are too few to run it. */
export async function jarsToRead(releases) {
  const poms = {
    'pom.xml': aggregator(...releases.map(nameOf)),
    ...Object.fromEntries(releases.map((release) => [`${nameOf(release)}/pom.xml`, pomOf(release)])),
  };
  const folder = join(testCache, `spark-jars-${digest(JSON.stringify([poms, NEEDED]))}`);
  // installOnce would block the event loop for longer than vitest waits for a worker.
  if (!existsSync(folder)) {
    mkdirSync(testCache, { recursive: true });
    const draft = mkdtempSync(`${folder}.draft`);
    writeFiles(draft, poms);
    const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';
    await execa('mvn', ['-B', '-q', goal, `-DincludeGroupIds=${NEEDED.join()}`], { cwd: draft });
    renameSync(draft, folder);
  }
  return releases.map((release) => {
    const jars = join(folder, nameOf(release), 'target/dependency');
    return readdirSync(jars).map((name) => join(jars, name));
  });
}
