import type * as v from 'valibot';

/** All that differs between kinds of program. Each kind has a file in this folder and a line in kinds.ts. */
export interface ProgramKind<Program extends { kind: string }> {
  readonly schema: v.GenericSchema<unknown, Program>;
  /** Its name at the start of a sentence: "SQL". */
  readonly label: string;
  /** For a kind whose programs are single files that need no build. */
  readonly script?: ScriptFormat<Program>;

  /** The modes in which it can run, the default first. Only `jar-class` has a warm session. */
  readonly modes: readonly ('jar-class' | 'jar')[];
  /** Whether it runs the project's classes, so that a build comes first. */
  readonly isBuilt: boolean;
  /** Where its Spark comes from: the project's dependencies, or a PySpark installation. */
  readonly spark: 'project' | 'pyspark';
  readonly needsSparkSql?: true;
  readonly canDebug?: true;
  /** The session's views and cached data outlive its runs, unless the job's `keepState` says otherwise. */
  readonly keepsState?: true;
  /** spark-submit joins its stderr to stdout, so its stack traces are looked for in both. */
  readonly joinsStderrToStdout?: true;
  /** The editor opens its result tables when a run ends. */
  readonly showsTables?: true;
  /** The build's test settings launch it, and not spark-submit. Its results count, and not what it prints. */
  readonly runsTests?: true;
  /** The types of server that can run it. The others refuse it. */
  readonly servers: { libra?(program: Program): LibraProgram; livy?: true; jobserver?: true };

  /** The user's main class, as a binary name. */
  mainClass?(program: Program): string;
  /** The local file that spark-submit is given in place of a jar. */
  primaryFile?(program: Program): string;
  /** The last arguments of spark-submit, which say what to run. This may write files into the run's folder. */
  submitArguments(program: Program, submit: SubmitContext): string[];
  /** Removes what `submitArguments` wrote, once the run has ended. */
  cleanUp?(runFolder: string): void;
}

export interface ScriptFormat<Program> {
  /** In lower case, with its dot. */
  extension: string;
  read(file: string): Program | Promise<Program>;
  /** Stands for a file that cannot be read, so that its job is still listed. */
  unread(file: string): Program;
}

/** A program in the terms of Libra's statements. */
export type LibraProgram =
  | { kind: 'jar'; mainClass: string }
  | { kind: 'python-file'; filePath: string }
  | { kind: 'sql'; code: string };

export interface SubmitContext {
  /** The URI of the job's jar or staged primary file. Absent where nothing was built or staged. */
  primary: string | undefined;
  options: { args?: string[]; rowLimit?: number };
  runFolder: string;
}

/** SparkSubmit's word for a main class that is already on its class path. */
export const NO_JAR = 'spark-internal';
