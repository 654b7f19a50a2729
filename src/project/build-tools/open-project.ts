import { UserError } from '../../common/errors';
import type { Storage } from '../../common/paths';
import { CONFIG_FILE, type ProjectConfig, readConfig } from '../config/read';
import type { Operation, Project } from '../project';
import type { BuildTool } from './build-tool';
import { CommandProject } from './command/command-project';
import { ANY_TOOL, findBuildTool } from './find';

export async function canBuild(root: string): Promise<boolean> {
  return findBuildTool(root) !== undefined || (await readConfig(root)).build !== undefined;
}

/**
 * A project that is built by the command in sparkloop.json if there is one, and otherwise by the tool whose
 * build file it has. The choice is made at each call, because those files may change while a service runs.
 */
export function openProject(root: string, storage: Storage): Project {
  const byCommand = new CommandProject(root, storage);
  const byTool = new Map<BuildTool, Promise<Project>>();
  let isClosed = false;

  async function current({ caller }: Operation): Promise<Omit<Project, 'close'>> {
    return builtAs(await readConfig(root, caller.env));
  }

  async function builtAs({ build, buildTool }: ProjectConfig): Promise<Omit<Project, 'close'>> {
    if (build) return byCommand.withConfig(build);
    const tool = findBuildTool(root);
    if (buildTool !== undefined && tool?.id !== buildTool) {
      throw new UserError(
        `${CONFIG_FILE} names the build tool ${buildTool}, which has no build in ${root}.`,
        {
          remedy: 'Correct "buildTool", or take it out to have the tool found by its files.',
        },
      );
    }
    if (!tool) {
      throw new UserError(`There is no ${ANY_TOOL.buildFile} in ${root}.`, {
        remedy: `Open the folder of a ${ANY_TOOL.name} project, or make one with "sparkloop new".`,
      });
    }
    // Nothing would close a tool that was opened after `close`.
    if (isClosed) throw new DOMException('The project is closed.', 'AbortError');
    const project = byTool.get(tool) ?? tool.open(root, storage);
    byTool.set(tool, project);
    return project;
  }

  return {
    model: async (operation, suffices) => (await current(operation)).model(operation, suffices),
    async compile(module, jdk, operation) {
      const config = await readConfig(root, operation.caller.env);
      return (await builtAs(config)).compile(module, jdk, operation, config.buildSteps);
    },
    warmUp: async (module, jdk, operation) => (await current(operation)).warmUp(module, jdk, operation),
    precompile: async (texts, operation) => (await current(operation)).precompile(texts, operation),
    package: async (module, jdk, operation) => (await current(operation)).package(module, jdk, operation),
    tests: async (operation) => (await current(operation)).tests(operation),
    async compileTests(module, jdk, operation, options) {
      const config = await readConfig(root, operation.caller.env);
      const project = await builtAs(config);
      return project.compileTests(module, jdk, operation, { ...options, declared: config.buildSteps });
    },
    async close() {
      isClosed = true;
      await Promise.all([...byTool.values()].map(async (project) => (await project).close()));
    },
  };
}
