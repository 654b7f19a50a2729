import { join } from 'node:path';
import { digest } from '../../../common/digest';
import type { TestBuild } from '../../project';
import { NeedsBuildTool } from '../compile-spec';
import { scanner } from '../file-set';
import type { Serial } from '../serial';
import { changeTimes, inputDigester } from './input-digest';
import { ownerOf, testOutputsOf } from './test-outputs';
import type { ToolBuild, ToolRequest } from './tool-build';

/** Has a build tool compile a module's tests, unless nothing has changed since the last time. */
export class ToolTestCompiler {
  private readonly digestOf = inputDigester();
  private readonly newest = new Map<string, { key: string; left: string; compiled: TestBuild }>();

  /** All runs of the tool that write to its output folders take their turn in `queue`. */
  constructor(
    private readonly toolName: string,
    private readonly queue: Serial,
  ) {}

  compile(build: ToolBuild, request: ToolRequest): Promise<TestBuild> {
    const { id, jdk, operation } = request;
    return this.queue.run(async () => {
      const inputs = inputsOf(build, request);
      const before = changeTimes(inputs ?? []);
      const key = inputs && digest([build.key, jdk.home, this.digestOf(inputs, operation.caller.env)].join());
      const last = this.newest.get(id);
      if (last && last.key === key && last.left === stateOf(last.compiled)) return last.compiled;

      this.newest.delete(id);
      operation.progress(`Compiling the tests with ${this.toolName}`);
      const made = await build.compileTests(request, testOutputsOf(build, id));
      const compiled: TestBuild = { ...made, isByTool: true, release: () => undefined };
      // After a save during the build it is not known which version was compiled.
      if (key !== undefined && before === changeTimes(inputsOf(build, request) ?? []))
        this.newest.set(id, { key, left: stateOf(compiled), compiled });
      return compiled;
    }, operation.signal);
  }
}

/** Changes if anything touches what the tool has left, such as its own clean. */
function stateOf({ outputs }: TestBuild): string {
  return changeTimes(filesIn([...outputs.values()].flat()));
}

/** Undefined where a step may read other files. */
function inputsOf(build: ToolBuild, { id, jdk }: ToolRequest): string[] | undefined {
  const inputs = testOutputsOf(build, id)
    .map(ownerOf)
    .map((owner) => {
      if (!owner.isTest) return build.packageInputs(owner.id);
      try {
        if (build.testPlanFor(owner.id, jdk).steps.some(({ hasOtherInputs }) => hasOtherInputs))
          return undefined;
      } catch (error) {
        if (error instanceof NeedsBuildTool) return undefined;
        throw error;
      }
      const { directory = '', sourceSets } =
        build.model.modules.find((module) => module.id === owner.id) ?? {};
      const { sourceRoots = [], resourceRoots = [] } = sourceSets?.test ?? {};
      return filesIn([join(directory, 'src/test'), ...sourceRoots, ...resourceRoots]);
    });
  return inputs.every((files) => files !== undefined) ? [...new Set(inputs.flat())] : undefined;
}

function filesIn(folders: string[]): string[] {
  return folders
    .flatMap((directory) => scanner({ directory, includes: [], excludes: [] }, [])())
    .map(({ path }) => path);
}
