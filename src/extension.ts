import * as vscode from 'vscode';
import type { SparkloopApi } from '../api';
import { greetNewProject } from './commands/new-project';
import { registerCommands } from './commands/register';
import { Tests } from './commands/tests';
import { createApi } from './editor/api';
import { showCodeLenses } from './editor/source/code-lens';
import { publishContextKeys } from './editor/context-keys';
import { Catalogs } from './editor/data/catalogs';
import { helpWithColumnNames } from './editor/data/column-help';
import { showColumns } from './editor/data/column-hovers';
import { NotedDocuments } from './editor/data/noted-documents';
import { Previews } from './editor/data/previews';
import { completeSqlNames } from './editor/data/sql-completion';
import { provideNameFixes } from './editor/source/name-fixes';
import { Credentials } from './editor/workspace/credentials';
import { showProblems } from './editor/source/diagnostics';
import type { Editor } from './editor/editor';
import { JobMemory } from './editor/workspace/job-memory';
import { startLanguageClientOnDemand } from './editor/source/language-client';
import { Launcher } from './editor/launch/launcher';
import { offerMissingTools } from './editor/launch/missing-tools';
import { showLineCosts } from './editor/source/line-costs';
import { Output } from './editor/output/output';
import { linkOutput } from './editor/output/output-links';
import { Panel } from './editor/pages/panel';
import { resumeRuns } from './editor/workspace/resume-runs';
import { provideRunDocuments } from './editor/output/run-documents';
import { precompileWhileTyping } from './editor/launch/precompile';
import { RunOnSave } from './editor/launch/run-on-save';
import { offerScalaSyntax } from './editor/source/scala-syntax';
import { showStatusBar } from './editor/status/status-bar';
import { showTargetBar } from './editor/status/target-bar';
import { provideTasks } from './editor/launch/tasks';
import { provideTexts } from './editor/output/text-documents';
import { warmUpOnOpen } from './editor/launch/warm-up';
import { Workspace } from './editor/workspace/workspace';
import { showJobsView } from './tree/jobs-view';
import { showSessionsView } from './tree/sessions-view';

export function activate({
  subscriptions,
  workspaceState,
  globalState,
  secrets,
}: vscode.ExtensionContext): SparkloopApi {
  const log = vscode.window.createOutputChannel('Sparkloop Extension', { log: true });
  const workspace = new Workspace(workspaceState, log);
  const memory = new JobMemory(workspaceState);
  const output = new Output(workspace);
  const credentials = new Credentials(secrets);
  const launcher = new Launcher(memory, credentials, output);
  const runOnSave = new RunOnSave(workspace, memory, launcher, output);
  const panels = {
    report: new Panel('sparkloop.report'),
    rows: new Panel('sparkloop.rows'),
    dataDiff: new Panel('sparkloop.dataDiff'),
  };
  const notedDocuments = new NotedDocuments(workspace, log);
  const previews = new Previews(workspace, credentials);
  const catalogs = new Catalogs(workspace, credentials);
  const editor: Editor = {
    workspace,
    memory,
    credentials,
    launcher,
    output,
    runOnSave,
    panels,
    notedDocuments,
    previews,
    catalogs,
    log,
    globalState,
  };

  subscriptions.push(
    workspace,
    memory,
    output,
    runOnSave,
    ...Object.values(panels),
    notedDocuments,
    previews,
    catalogs,
    ...registerCommands(editor),
    new Tests(editor),
    publishContextKeys(workspace),
    showJobsView(workspace, memory),
    showSessionsView(workspace, credentials, catalogs),
    showCodeLenses(workspace, memory),
    showStatusBar(workspace, memory, runOnSave),
    showTargetBar(workspace),
    showProblems(workspace),
    showLineCosts(workspace, log),
    showColumns(notedDocuments),
    helpWithColumnNames(notedDocuments),
    provideNameFixes(),
    completeSqlNames(editor),
    provideRunDocuments(workspace),
    provideTasks(editor),
    provideTexts(),
    startLanguageClientOnDemand(workspace, log),
    resumeRuns(workspace, launcher, log),
    offerMissingTools(workspace, launcher),
    linkOutput(workspace),
    offerScalaSyntax(globalState),
    warmUpOnOpen(workspace, log),
    precompileWhileTyping(workspace, log),
    log,
  );
  void workspace.reload();
  void greetNewProject(editor);
  return createApi(editor);
}
