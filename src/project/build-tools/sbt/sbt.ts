import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { namesIn } from '../../../common/files';
import { peekText } from '../../../common/text';
import type { BuildTool } from '../build-tool';
import { findSbt } from './locate';

const TEXT_LIMIT = 2 ** 20;

export const sbt: BuildTool = {
  id: 'sbt',
  wording: {
    name: 'sbt',
    buildFile: 'build.sbt',
    build: 'the build',
    providedScope: 'the configuration Provided',
    bundledScope: 'the configuration Compile',
    shadingPlugin: "sbt-assembly's shade rules",
    javaReleaseSetting: 'the --release in javacOptions',
    dependencyTreeCommand: 'sbt dependencyTree',
    addScalaCompiler: 'Set scalaVersion in build.sbt.',
    addSourceFolder: {
      java: 'Move it under src/main/java of a project that build.sbt defines.',
      scala: 'Move it under src/main/scala of a project that build.sbt defines.',
    },
  },
  buildFiles: ['build.sbt'],
  watchedInputs: [
    '**/*.sbt',
    'project/*.scala',
    'project/build.properties',
    '.sbtopts',
    '.jvmopts',
    '**/lib/*.jar',
  ],
  outputFolders: ['target'],
  packagedJar: /(?:^|\/)target\/(?:scala-[\d.]+\/)?[^/]+$/,
  definitionFolders: ['project'],
  modulesListedIn: () => [],
  isModuleOf,
  locate: findSbt,
  open: async (root, storage) => (await import('./sbt-project')).openSbtProject(root, storage),
};

/** A build names the folder of each of its projects, in a string or as the name of a value. */
function isModuleOf(folder: string, root: string): boolean {
  if (!existsSync(join(root, 'build.sbt'))) return false;
  const inFolder = (parent: string, extension: string): string[] =>
    namesIn(parent).flatMap((name) => (name.endsWith(extension) ? [join(parent, name)] : []));
  const name = basename(folder).replace(/\W/g, '\\$&');
  const naming = new RegExp(`["/]${name}/?"|\\bval\\s+\`?${name}\`?\\s*[=:]`);
  return [...inFolder(root, '.sbt'), ...inFolder(join(root, 'project'), '.scala')].some((file) =>
    naming.test(peekText(file, TEXT_LIMIT) ?? ''),
  );
}
