import { readdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { isWithin } from '../build/file-set';
import { resourcesOf, sourceRootsOf } from './layout';
import type { MavenModule } from './report';

/** Generated sources, and the notes by which plugins decide that they have nothing to do. */
const REMEMBERED =
  /^(generated-.*|maven-status|analysis|jaxb2|kotlin-ic|dependency-maven-plugin-markers|.*\.timestamp|.*[sS]tale(Flag|File))$/;

/**
 * Maven keeps the classes and resources of deleted sources, and trusts classes that an editor wrote. This
 * removes what it would reuse. Unlike "mvn clean" it spares the rest of target/, where jobs often write.
 */
export async function removeStaleOutput(module: MavenModule): Promise<void> {
  const { buildDirectory, outputDirectory, finalName } = module;
  const names = await readdir(buildDirectory).catch(() => []);
  const stale = names.filter((name) => REMEMBERED.test(name) || name === `${finalName}.jar`);
  const usersOwn = [
    dirname(module.pom),
    ...sourceRootsOf(module),
    ...resourcesOf(module).map(({ directory }) => directory),
  ];
  const removable = [outputDirectory, ...stale.map((name) => join(buildDirectory, name))].filter(
    (path) => !usersOwn.some((folder) => isWithin(path, folder)),
  );
  // A folder that is also the module's own may hold anything under these names.
  const inBuildOnly = isWithin(buildDirectory, dirname(module.pom))
    ? removable.filter((path) => path === outputDirectory)
    : removable;
  await Promise.all(inBuildOnly.map((path) => rm(path, { recursive: true, force: true, maxRetries: 3 })));
}
