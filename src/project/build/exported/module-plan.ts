import type { SourceSet } from '../../project';
import { type CompilerSettings, NeedsBuildTool, type ScalaSettings } from '../compile-spec';
import { fileOrFolder, otherFilesInSrc, schemasIn } from '../steps/steps';
import { filesOf, jarsIn, siblingsOf } from '../tool/classpath';
import { obstacleAmong, processorConfigsOf, valueAfter } from '../tool/compiler-options';
import { UNSUPPORTED_SCALA } from '../tool/request';
import type { BuildStep, ModulePlan } from '../tool/tool-build';
import { type ExportedModule, type ExportedReport, withUpstream } from './report';

/** Options of scalac that only write files for other tools, into the build's output folder. */
const WRITES_FOR_TOOLS =
  /^-(?:P:semanticdb:|Xplugin:.*semanticdb|[XY]semanticdb$|Ypickle-java$|[XY]java-tasty$)/;
const WRITES_TO_NEXT = /^-(?:semanticdb-target|Ypickle-write|[XY]early-tasty-output)$/;

export function mainSourceSet({ sources, resourceRoots }: ExportedModule): SourceSet {
  return { sourceRoots: [...new Set(sources.map(({ directory }) => directory))], resourceRoots };
}

/** Throws NeedsBuildTool where the warm compiler's jar would differ from the tool's. */
export function planOf(report: ExportedReport, module: ExportedModule, jdkMajor: number): ModulePlan {
  const obstacle = obstacleIn(module);
  if (obstacle) throw new NeedsBuildTool(module.id, obstacle);
  const settings = settingsOf(module, jdkMajor);
  const upstream = withUpstream(report, module.id).slice(0, -1).reverse();
  return {
    spec: {
      module: module.id,
      upstream: upstream.map(({ id }) => id),
      sources: module.sources,
      resources: module.resources.map((set) => ({ ...set, target: '', overwrites: false })),
      filterFiles: [],
      outputFolders: module.outputFolders,
      processorConfigs: processorConfigsOf(settings, mainSourceSet(module).sourceRoots),
      zinc: filesOf([...report.modules, ...report.tests].find(({ zinc }) => zinc.length > 0)?.zinc ?? []),
      settings,
    },
    steps: stepsOf(module),
  };
}

export function stepsOf(module: ExportedModule): BuildStep[] {
  const main = mainSourceSet(module);
  const usual = [
    otherFilesInSrc(module.directory, main),
    ...[...main.sourceRoots, ...main.resourceRoots]
      .filter((root) => root !== module.directory)
      .map(schemasIn),
  ];
  return module.steps.map(({ name, isGenerator, inputs }) => ({
    name,
    isGenerator,
    mayRunFirst: isGenerator,
    inputs: [...usual, ...(inputs ?? []).flatMap((path) => fileOrFolder(path))],
    hasOtherInputs: inputs === null,
  }));
}

function obstacleIn({
  obstacle,
  compile,
  runtime,
  processorPath = [],
  javacOptions,
}: ExportedModule): string | undefined {
  const classified = siblingsOf([...compile, ...runtime]).find(({ classifier }) => classifier !== '');
  if (classified) return `it depends on ${classified.classifier} of ${classified.module}`;
  const built = jarsIn([...compile, ...runtime, ...processorPath]).find(({ isBuilt }) => isBuilt);
  if (built) return `it depends on ${built.id} of another build`;
  if (siblingsOf(processorPath).length > 0) return 'a sibling module is its annotation processor';
  return obstacle ?? obstacleAmong(javacOptions);
}

function settingsOf(module: ExportedModule, jdkMajor: number): CompilerSettings {
  const { javacOptions, toolsFailure } = module;
  const classpath = filesOf(module.compile);
  const proc = javacOptions.findLast((option) => option.startsWith('-proc:'));
  // From JDK 23 on, javac looks on the class path for processors only when it is asked to.
  const implicitPath = jdkMajor < 23 || proc === '-proc:full' ? classpath : [];
  return {
    encoding: valueAfter('-encoding', javacOptions) ?? 'UTF-8',
    classpath,
    javacOptions: javacOptions.filter((option) => !/^-(J|proc:)/.test(option)),
    processorPath:
      proc === '-proc:none' ? [] : module.processorPath ? filesOf(module.processorPath) : implicitPath,
    processorNames: [],
    scala: scalaOf(module),
    whyNoScala:
      toolsFailure === undefined
        ? UNSUPPORTED_SCALA
        : 'its Scala compiler could not be fetched for the warm compiler',
    metadata: { manifest: { 'Manifest-Version': '1.0', ...module.manifest }, textFiles: {} },
  };
}

function scalaOf({ scala, scalaCompiler, scalaBridge }: ExportedModule): ScalaSettings | undefined {
  const [bridge, bridgeSources] = filesOf(scalaBridge);
  if (!scala || bridge === undefined) return undefined;
  const options = scala.options.filter(
    (option, index, all) =>
      !WRITES_FOR_TOOLS.test(option) &&
      ![option, all[index - 1] ?? ''].some((one) => WRITES_TO_NEXT.test(one)),
  );
  const encoding = valueAfter('-encoding', options) ?? 'UTF-8';
  return { ...scala, compiler: filesOf(scalaCompiler), bridge, bridgeSources, options, encoding };
}
