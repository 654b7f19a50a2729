import type * as vscode from 'vscode';
import type { Credentials } from './credentials';
import type { JobMemory } from './job-memory';
import type { Launcher } from './launcher';
import type { Output } from './output';
import type { Panel } from './pages/panel';
import type { RunOnSave } from './run-on-save';
import type { Workspace } from './workspace';

/** The long-lived parts of the extension, as commands get them. */
export interface Editor {
  workspace: Workspace;
  memory: JobMemory;
  credentials: Credentials;
  launcher: Launcher;
  output: Output;
  runOnSave: RunOnSave;
  panels: { report: Panel; rows: Panel };
  log: vscode.LogOutputChannel;
  /** Shared by all windows. */
  globalState: vscode.Memento;
}
