import { dirname } from 'node:path';
import type { Module, ProjectModel } from '../project';
import { javaReleaseOf } from './compiler-options';
import { resourcesOf, sourceRootsOf } from './layout';
import { type Classpath, filesOf, type MavenModule, type ModelReport } from './report';

/** Parents and aggregators are left out, since they have no classes. */
export function toProjectModel({ mavenVersion, modules }: ModelReport): ProjectModel {
  return { mavenVersion, modules: modules.filter(({ packaging }) => packaging !== 'pom').map(toModule) };
}

function toModule(module: MavenModule): Module {
  const { spark } = module.dependencies;
  return {
    id: module.id,
    directory: dirname(module.pom),
    sourceRoots: sourceRootsOf(module),
    resourceRoots: [...new Set(resourcesOf(module).map(({ directory }) => directory))],
    javaRelease: javaReleaseOf(module),
    spark: spark ? { ...spark, classpath: filesOf(spark.classpath) } : undefined,
  };
}

/** What the job needs that Spark does not supply. Another version of one of Spark's jars stays, behind Spark's. */
export function librariesOf({ dependencies: { libraries, spark } }: MavenModule): Classpath {
  const supplied = new Set(filesOf(spark?.classpath ?? []));
  return libraries.filter((entry) => !('file' in entry && supplied.has(entry.file)));
}
