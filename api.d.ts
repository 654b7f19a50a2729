// What `vscode.extensions.getExtension('sparkloop.sparkloop').activate()` gives. docs/many-runs.md has an example.
import type { Event } from 'vscode';

export interface SparkloopApi {
  /** Starts a job, after the jobs that it depends on. Rejects if it cannot be started. */
  run(options?: RunOptions): Promise<RunHandle>;
}

export interface RunOptions {
  /** A name from sparkloop.json, a class name, or a file. It can be left out where the project has one job. */
  job?: string;
  /** The project's folder. It can be left out where the workspace has one project. */
  project?: string;
  mode?: 'jar-class' | 'jar';
  target?: string;
  args?: string[];
  conf?: Record<string, string>;
}

export type RunState =
  | 'QUEUED'
  | 'BUILDING'
  | 'SUBMITTED'
  | 'CONNECTED'
  | 'RUNNING'
  | 'UNKNOWN'
  | 'FINISHED'
  | 'FAILED'
  | 'KILLED'
  | 'LOST';

/** A job that is retried goes back to QUEUED, with a new `id`. FINISHED, FAILED, KILLED and LOST never change. */
export interface RunHandle {
  readonly id: string;
  readonly state: RunState;
  readonly appId: string | undefined;
  /** What the CLI would exit with, once the run has ended. */
  readonly exitCode: number | undefined;
  /** Fires when the state or the application id changes. A listener that throws harms no other. */
  readonly onDidChange: Event<RunHandle>;
  /** Gives the final state. */
  readonly ended: Promise<RunState>;
  /** Asks the job to stop, and kills it if it does not. These three settle when the run has ended. */
  stop(): Promise<void>;
  kill(): Promise<void>;
  /** Leaves a job on a server running. Rejects for one that cannot go on alone. */
  disconnect(): Promise<void>;
}
