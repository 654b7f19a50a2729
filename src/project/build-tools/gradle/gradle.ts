import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { peekText } from '../../../common/text';
import type { BuildTool } from '../build-tool';
import { findGradle } from './locate';

const SETTINGS_FILES = ['settings.gradle', 'settings.gradle.kts'];
const TEXT_LIMIT = 2 ** 20;

export const gradle: BuildTool = {
  id: 'gradle',
  wording: {
    name: 'Gradle',
    buildFile: 'build.gradle',
    build: 'the build',
    providedScope: 'the configuration compileOnly',
    bundledScope: 'the configuration implementation',
    shadingPlugin: 'the Shadow plugin',
    javaReleaseSetting: 'options.release of compileJava',
    dependencyTreeCommand: 'gradle dependencies',
    addScalaCompiler: 'Apply the scala plugin in the build, and add scala-library to its dependencies.',
    addSourceFolder: {
      java: 'Move it under src/main/java, or include its project in settings.gradle.',
      scala: 'Apply the scala plugin, or move the file under src/main/scala of a project that has it.',
    },
  },
  buildFiles: ['build.gradle', 'build.gradle.kts', ...SETTINGS_FILES],
  watchedInputs: [
    '**/*.gradle',
    '**/*.gradle.kts',
    '**/gradle.properties',
    'gradle/*.toml',
    'buildSrc/**/*.kt',
    'buildSrc/**/*.groovy',
  ],
  outputFolders: [],
  // Eclipse's and IntelliJ's Gradle import write to the last two.
  outputFoldersInModules: ['build', 'bin', 'out'],
  packagedJar: /(?:^|\/)build\/libs\/[^/]+$/,
  definitionFolders: ['buildSrc', 'build-logic'],
  modulesListedIn: () => [],
  isModuleOf,
  locate: findGradle,
  open: async (root, storage) => (await import('./gradle-project')).openGradleProject(root, storage),
};

/** As in Gradle itself, a folder belongs to the nearest build above it that has a settings file and includes projects. */
function isModuleOf(folder: string, root: string): boolean {
  let nearest = folder;
  while (!settingsIn(nearest) && nearest !== root && dirname(nearest) !== nearest) nearest = dirname(nearest);
  const settings = nearest === root ? settingsIn(root) : undefined;
  return settings !== undefined && /\binclude\b/.test(peekText(settings, TEXT_LIMIT) ?? '');
}

function settingsIn(folder: string): string | undefined {
  return SETTINGS_FILES.map((name) => join(folder, name)).find(existsSync);
}
