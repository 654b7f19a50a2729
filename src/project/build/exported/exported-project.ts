import { dirname } from 'node:path';
import * as v from 'valibot';
import { isInside } from '../../../common/is-inside';
import type { Storage } from '../../../common/paths';
import type { Project } from '../../project';
import type { FileSet } from '../file-set';
import { jarsIn } from '../tool/classpath';
import { ToolProject } from '../tool/tool-project';
import { inputsOfDefinition, lineNaming } from './definition';
import { exchange } from './exchange';
import { ExportedBuild } from './exported-build';
import type { ExportingTool } from './exporting-tool';
import { checkedAgainst } from './file-choice';
import { ExportedModule, ExportedReport, FoundFiles, jarsOf } from './report';

const Described = v.object({ ...ExportedModule.entries, ...FoundFiles.entries });

/** A project of sbt or Gradle. `cache` is for that tool alone. */
export function openExportedProject(
  tool: ExportingTool,
  root: string,
  storage: Storage,
  cache: string,
): Project {
  return new ToolProject<ExportedReport>(
    {
      name: tool.name,
      schema: ExportedReport,
      locate: (caller) => tool.locate(caller),
      async describe(jdk, operation, withTests) {
        const request = { action: 'model' as const, modules: [], report: undefined, jdk, operation };
        const { answers } = await exchange(
          tool,
          cache,
          request,
          { tests: withTests ? 'true' : '' },
          Described,
        );
        const checked = answers.map(withCheckedFiles);
        const all = checked.map(({ module }) => module).sort((a, b) => (a.id < b.id ? -1 : 1));
        const modules = all.filter(({ testsOf }) => testsOf === undefined);
        const report = { modules, tests: all.filter(({ testsOf }) => testsOf !== undefined) };
        const definition = tool.definitionOf(
          modules.map(({ directory }) => directory),
          operation.caller,
        );
        const inputs = inputsOfDefinition(root, definition, tool.optionVariables);
        const mutable = jarsOf(report).flatMap(({ file, mutable }) => (mutable ? [file] : []));
        inputs.files.push(...mutable);
        inputs.listings.push(...checked.flatMap(({ mustStay }) => mustStay), ...jarFolders(root, all));
        await tool.described?.(report);
        return { report, inputs };
      },
      jarsOf,
      isComplete: ({ modules, tests }) =>
        [...modules, ...tests].every(({ toolsFailure }) => toolsFailure === undefined),
      buildOf: (report, key) =>
        new ExportedBuild(tool, report, key, cache, (coordinates) =>
          lineNaming(
            coordinates,
            tool.definitionOf(
              report.modules.map(({ directory }) => directory),
              { env: {} },
            ),
          ),
        ),
      close: async () => tool.close?.(),
    },
    root,
    storage,
    cache,
  );
}

function withCheckedFiles({
  sourceFiles,
  resourceFiles,
  hasOwnFilters,
  ...module
}: v.InferOutput<typeof Described>): { module: ExportedModule; mustStay: FileSet[] } {
  const sources = checkedAgainst(module.sources, sourceFiles, hasOwnFilters, module.outputFolders);
  const resources = checkedAgainst(module.resources, resourceFiles, hasOwnFilters, module.outputFolders);
  // sbt compiles the files that lie right in a project's folder. That folder is no source folder until it has one.
  const unused = sources.sets.filter(
    ({ directory }) =>
      directory === module.directory && !sourceFiles.some((file) => dirname(file) === directory),
  );
  return {
    module: {
      ...module,
      sources: sources.sets.filter((set) => !unused.includes(set)),
      resources: resources.sets,
    },
    mustStay: [...sources.mustStay, ...resources.mustStay, ...unused],
  };
}

/** The folders from which a build may take every jar that it finds. */
function jarFolders(root: string, modules: ExportedModule[]): FileSet[] {
  const inUse = modules
    .flatMap(({ compile, runtime }) => jarsIn([...compile, ...runtime]))
    .filter(({ file, mutable }) => mutable && isInside(root, file))
    .map(({ file }) => ({ directory: dirname(file), includes: ['*.jar'], excludes: [] }));
  const usual = modules.map(({ directory }) => ({
    directory,
    includes: ['lib/**/*.jar', 'libs/**/*.jar'],
    excludes: [],
  }));
  return [...new Map([...usual, ...inUse].map((set) => [JSON.stringify(set), set])).values()];
}
