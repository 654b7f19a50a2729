import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { UserError } from '../common/errors';
import { writePrivately } from '../common/files';
import type { Storage } from '../common/paths';
import { openMavenProject } from './maven/maven-project';
import { requireResolved, type SparkRuntime, type Task } from './project';

const VERSION = /^\d+\.\d+[\w.-]*$/;

/** Has Maven fetch a Spark that no pom names. */
export async function resolveSpark(
  version: string,
  scala: string | undefined,
  storage: Storage,
  task: Task,
): Promise<SparkRuntime> {
  const root = projectWithSpark(version, scala, storage);
  const project = openMavenProject(root, { ...storage, cache: join(storage.cache, basename(root)) });
  try {
    const spark = (await project.model(task)).modules.map(requireResolved)[0]?.spark;
    if (!spark) throw new Error(`Maven found no Spark ${version}.`);
    return spark;
  } finally {
    await project.close();
  }
}

/** The root of a project that holds only this Spark. The Scala version defaults to that of Spark's own download. */
export function projectWithSpark(version: string, scala: string | undefined, storage: Storage): string {
  const binary = scala ?? { 2: '2.11', 3: '2.12' }[parseInt(version)] ?? '2.13';
  if (!VERSION.test(version) || !VERSION.test(binary)) {
    throw new UserError(`"${version}" is not a version of Spark.`, {
      remedy: 'Write it as in 4.0.1.',
      wrongCall: true,
    });
  }
  const root = join(storage.sharedCache, 'sparks', `${version}_${binary}`);
  if (!existsSync(join(root, 'pom.xml'))) writePrivately(join(root, 'pom.xml'), pomFor(version, binary));
  return root;
}

function pomFor(version: string, scala: string): string {
  return `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>dev.sparkloop</groupId>
  <artifactId>spark</artifactId>
  <version>0</version>
  <dependencies>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-sql_${scala}</artifactId>
      <version>${version}</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>
</project>
`;
}
