import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Storage } from '../common/paths';
import { CommandProject } from './command-project';
import { readConfig } from './config/read';
import { openMavenProject } from './maven/maven-project';
import type { Project } from './project';

export async function canBuild(root: string): Promise<boolean> {
  return existsSync(join(root, 'pom.xml')) || (await readConfig(root)).build !== undefined;
}

/** Maven builds, unless sparkloop.json, as it is at each call, gives a command. */
export function openProject(root: string, storage: Storage): Project {
  const maven = openMavenProject(root, storage);
  const byCommand = new CommandProject(root, storage);
  const builder =
    (way: 'compile' | 'package'): Project['compile'] =>
    async (module, jdk, task) => {
      const { build } = await readConfig(root, task.caller.env);
      return build ? byCommand.build(build, jdk, task) : maven[way](module, jdk, task);
    };
  return {
    async model(task, suffices) {
      const { build } = await readConfig(root, task.caller.env);
      return build ? byCommand.model(build, task) : maven.model(task, suffices);
    },
    compile: builder('compile'),
    async warmUp(module, jdk, task) {
      if (!(await readConfig(root, task.caller.env)).build) await maven.warmUp(module, jdk, task);
    },
    package: builder('package'),
    close: () => maven.close(),
  };
}
