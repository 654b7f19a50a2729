import type * as vscode from 'vscode';
import type { Catalogs } from './data/catalogs';
import type { NotedDocuments } from './data/noted-documents';
import type { Previews } from './data/previews';
import type { Credentials } from './workspace/credentials';
import type { JobMemory } from './workspace/job-memory';
import type { Launcher } from './launch/launcher';
import type { Output } from './output/output';
import type { Panel } from './pages/panel';
import type { RunOnSave } from './launch/run-on-save';
import type { Workspace } from './workspace/workspace';

/** The long-lived parts of the extension, as commands get them. */
export interface Editor {
  workspace: Workspace;
  memory: JobMemory;
  credentials: Credentials;
  launcher: Launcher;
  output: Output;
  runOnSave: RunOnSave;
  panels: { report: Panel; rows: Panel; dataDiff: Panel };
  notedDocuments: NotedDocuments;
  previews: Previews;
  catalogs: Catalogs;
  log: vscode.LogOutputChannel;
  /** Shared by all windows. */
  globalState: vscode.Memento;
}
