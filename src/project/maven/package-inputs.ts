import { dirname, join } from 'node:path';
import { digest } from '../../common/digest';
import type { Environment } from '../../common/environment';
import { type FileSet, isWithin, scanner } from '../build/file-set';
import { type FileFacts, statOf } from '../build/stamps';
import { inModule, resourcesOf, sourceRootsOf } from './layout';
import { predictableConfigurations } from './plugins';
import { lombokConfigs } from './recipes';
import type { MavenModule } from './report';

/** The files that "mvn package" reads besides the poms, or undefined where a plugin may read others. */
export function packageInputs(modules: MavenModule[]): string[] | undefined {
  const files = new Set<string>();
  for (const module of modules) {
    const configurations = predictableConfigurations(module);
    if (!configurations) return undefined;
    const directory = dirname(module.pom);
    const roots = sourceRootsOf(module);
    const named = [...module.filters, ...configurations.flatMap((configuration) => configuration.values())]
      .filter((value) => !value.includes('\n'))
      .map((value) => inModule(module, value))
      .filter((path) => !isWithin(module.buildDirectory, path) && !isWithin(path, directory));
    const folders = [...roots, ...named.filter((path) => statOf(path)?.isDirectory())];
    const sets: FileSet[] = [
      { directory: join(directory, 'src'), includes: [], excludes: ['test/**'] },
      ...folders.map((folder) => ({ directory: folder, includes: [], excludes: [] })),
      ...resourcesOf(module),
    ];
    const skipped = [module.buildDirectory, module.outputDirectory, join(directory, '.git')];
    for (const set of sets) for (const { path } of scanner(set, skipped)()) files.add(path);
    for (const path of [...named, ...roots.flatMap(lombokConfigs)])
      if (statOf(path)?.isFile()) files.add(path);
  }
  return [...files].sort();
}

export function digestOfFiles(files: string[], digests: FileFacts<string>): string {
  return digest(JSON.stringify(files.map((file) => [file, digests.of(file)])));
}

/** A filtered resource can name any variable. */
export function variablesRead(modules: MavenModule[], env: Environment): [string, string][] {
  const filters = modules.some((module) => resourcesOf(module).some(({ filtering }) => filtering));
  return Object.entries(env)
    .filter(([name]) => filters || name === 'SOURCE_DATE_EPOCH')
    .sort();
}
