import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../../../common/errors';
import type { Storage } from '../../../common/paths';
import { ToolProject } from '../../build/tool/tool-project';
import type { Jdk } from '../../jdk/jdk';
import type { Operation, Project } from '../../project';
import { explainRun } from './failures';
import { installLocalJars, localJarsOf } from './install-file';
import { invokeMaven } from './invoke';
import { findMaven } from './locate';
import { MavenBuild } from './maven-build';
import { inputsOfPoms } from './pom-inputs';
import { jarsOf, ModelReport } from './report';

/** Nothing is read or started until the project is first asked for something. */
export function openMavenProject(root: string, storage: Storage): Project {
  const { cache } = storage;
  const pom = join(root, 'pom.xml');

  async function ask(jdk: Jdk, operation: Operation, withTests: boolean): Promise<ModelReport> {
    const args = ['-Dsparkloop.model=true', 'validate'];
    const run = await invokeMaven({ root, cache, jdk, args, brief: true, withTests }, operation);
    if (run.model) return run.model;
    throw explainRun(run, pom);
  }

  return new ToolProject<ModelReport>(
    {
      name: 'Maven',
      schema: ModelReport,
      locate(caller) {
        if (existsSync(pom)) return findMaven(root, caller).file;
        throw new UserError(`There is no pom.xml in ${root}.`, {
          remedy: 'Open the folder of a Maven project, or make one with "sparkloop new".',
        });
      },
      async describe(jdk, operation, withTests) {
        let report = await ask(jdk, operation, withTests);
        if (await installLocalJars(report, { root, cache, jdk }, operation))
          report = await ask(jdk, operation, withTests);
        const local = localJarsOf(report);
        for (const jar of jarsOf(report)) jar.mutable ||= local.some(({ id }) => id === jar.id);
        const files = [...report.inputs, ...local.map(({ file }) => file)];
        return { report, inputs: inputsOfPoms(root, files, operation.caller.env) };
      },
      jarsOf,
      isComplete: ({ modules }) =>
        modules.every(({ tools }) => !tools.processorsFailure && !tools.scalaFailure),
      buildOf: (report, key) => new MavenBuild(report, key, root, cache),
    },
    root,
    storage,
    cache,
  );
}
