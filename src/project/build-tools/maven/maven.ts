import type { ArtifactSource } from '../../artifacts/artifact-source';
import type { DefaultBuildTool } from '../build-tool';
import { mayCompileScala, modulesListedIn } from './listed-modules';
import { findMaven, MAVEN_DOWNLOAD } from './locate';
import { copyPom } from './new-pom';

export const maven: DefaultBuildTool = {
  id: 'maven',
  wording: {
    name: 'Maven',
    buildFile: 'pom.xml',
    build: 'the pom',
    providedScope: 'the scope "provided"',
    bundledScope: 'the scope "compile"',
    shadingPlugin: 'the shade plugin',
    javaReleaseSetting: 'maven.compiler.release',
    dependencyTreeCommand: 'mvn dependency:tree',
    addScalaCompiler: 'Add scala-maven-plugin to the pom, with an execution of its "compile" goal.',
    addSourceFolder: {
      java: 'Move it under src/main/java, or list its module in the pom.',
      scala:
        'Add scala-maven-plugin to the pom, or move the file under src/main/scala of a module that has it.',
    },
  },
  buildFiles: ['pom.xml'],
  watchedInputs: ['**/pom.xml', '.mvn/*.config'],
  outputFolders: ['target'],
  packagedJar: /(?:^|\/)target\/[^/]+$/,
  modulesListedIn,
  mayCompileScala,
  locate: findMaven,
  download: MAVEN_DOWNLOAD,
  open: async (root, storage) => (await import('./maven-project')).openMavenProject(root, storage),
  copyBuildFiles: copyPom,
};

/** Maven downloads with the user's own mirrors, proxies and credentials, into the local repository. */
export const mavenArtifacts: ArtifactSource = {
  repositoriesSetting: "Maven's settings",
  projectWith: async (...args) => (await import('./dependency-project')).projectWith(...args),
  fetchSpark: async (...args) => (await import('./fetch-spark')).fetchSpark(...args),
  resolve: async (...args) => (await import('./dependency-project')).resolveDependencies(...args),
};
