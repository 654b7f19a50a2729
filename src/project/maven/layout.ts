import { dirname, resolve } from 'node:path';
import { isWithin } from '../build/file-set';
import { Configuration } from './configuration';
import { configurationsOf, SCALAC } from './plugins';
import type { Element, MavenModule, Resource } from './report';

/** The pom's source folders and those that plugins add, without any that the build itself fills. */
export function sourceRootsOf(module: MavenModule): string[] {
  const scala = configurationsOf(module, SCALAC).map(
    (scalac) => scalac.text('sourceDir') ?? resolve(module.sourceRoots[0] ?? '', '../scala'),
  );
  const added = configurationsOf(module, /^build-helper-maven-plugin:add-source$/).flatMap((helper) =>
    helper.list('sources'),
  );
  const roots = [...module.sourceRoots, ...added, ...scala].map((root) => inModule(module, root));
  return [...new Set(roots)].filter((root) => !isWithin(module.buildDirectory, root));
}

export function resourcesOf(module: MavenModule): Resource[] {
  const added = configurationsOf(module, /^build-helper-maven-plugin:add-resource$/).flatMap((helper) =>
    helper.children('resources').map(toResource),
  );
  return [...module.resources, ...added]
    .map((resource) => ({ ...resource, directory: inModule(module, resource.directory) }))
    .filter(({ directory }) => !isWithin(module.buildDirectory, directory));
}

export function inModule(module: MavenModule, path: string): string {
  return resolve(dirname(module.pom), path.replaceAll('\\', '/'));
}

function toResource(element: Element): Resource {
  const resource = new Configuration(element);
  return {
    directory: resource.text('directory') ?? '',
    targetPath: resource.text('targetPath') ?? null,
    filtering: resource.flag('filtering') ?? false,
    includes: resource.list('includes'),
    excludes: resource.list('excludes'),
  };
}
