import type { Caller } from '../../../common/environment';
import type { Failure } from '../../../common/errors';
import type { Jdk } from '../../jdk/jdk';
import type { Operation } from '../../project';
import type { FileSet } from '../file-set';
import type { ToolRun } from '../tool/tool-process';
import type { ExportedModule, ExportedReport } from './report';

/** One request to our code inside the tool. */
export interface Exchange {
  /** Holds request.properties, and gets a JSON file for each module. */
  folder: string;
  action: 'model' | 'generate' | 'package' | 'compileTests';
  /** The modules to generate for or to package, in the order of building. */
  modules: ExportedModule[];
  /** The report that those are of. It is undefined when the model is asked for. */
  report: ExportedReport | undefined;
  jdk: Jdk;
  operation: Operation;
}

/** A build tool whose build is a program, and in which a script of ours exports the model: sbt and Gradle. */
export interface ExportingTool {
  readonly name: string;
  /** Artifacts for the warm compiler's class path, besides Zinc. */
  readonly compilerLibraries: string[];
  /** The variables that the tool's launcher reads. */
  readonly optionVariables: string[];
  locate(caller: Caller): string;
  /** The sets of files that define a build whose modules are in these folders. */
  definitionOf(moduleFolders: string[], caller: Caller): FileSet[];
  /** More keys for the request. */
  requestFor?(jdk: Jdk, operation: Operation): Promise<Record<string, string>>;
  run(exchange: Exchange): Promise<ToolRun>;
  /** Hears the model that the last `run` exported. */
  described?(report: ExportedReport): Promise<void>;
  /** Why a run failed, where no compiler has said so. */
  explain(run: ToolRun): Failure;
  /** The artifact that a resolver's message names as missing, as group:artifact:version. */
  missingIn(message: string): string | undefined;
  readonly resolutionRemedy: string;
  close?(): Promise<void>;
}
