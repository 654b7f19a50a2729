import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import * as vscode from 'vscode';
import { debounce } from '../../common/debounce';
import { messageOf } from '../../common/errors';
import { isBuildInput, DEFINITION_FILES } from '../../project/inputs';
import { findProjects, realPathOf } from '../../project/root';
import type { Run } from '../../runs/run';
import { OpenProject } from './open-project';

export interface ProjectRun {
  project: OpenProject;
  run: Run;
}

/** Sources are matched by their extension, since Scala files have no language id without Metals. */
export const SOURCE_GLOB = '**/*.{java,scala}';

/**
 * File events are gathered for this long, so that the search for jobs does not compete with the run that a save
 * starts.
 */
const FILE_EVENTS_MS = 500;

/** The projects of this window. In Restricted Mode there are none, so nothing can be started. */
export class Workspace implements vscode.Disposable {
  projects: OpenProject[] = [];
  /** False until the first search for projects and jobs has ended. */
  isLoaded = false;
  /** Settles when the latest such search has ended. */
  loaded: Promise<void> = Promise.resolve();

  private readonly changes = new vscode.EventEmitter<void>();
  private readonly loads = new vscode.EventEmitter<void>();
  private readonly runChanges = new vscode.EventEmitter<ProjectRun>();
  /** Fires when any project, job, run or session changes. */
  readonly onDidChange = this.changes.event;
  readonly onDidLoad = this.loads.event;
  readonly onDidChangeRun = this.runChanges.event;

  private readonly plainFolders = new Set<string>();
  private readonly touched = new Set<OpenProject>();
  private readonly reloadSoon = debounce(() => void this.reload(), FILE_EVENTS_MS);
  private readonly refreshTouchedSoon = debounce(() => {
    for (const project of this.touched) void project.refreshJobs();
    this.touched.clear();
  }, FILE_EVENTS_MS);
  private readonly subscriptions: { dispose(): unknown }[];

  constructor(
    private readonly state: vscode.Memento,
    private readonly log: vscode.LogOutputChannel,
  ) {
    this.subscriptions = [
      this.changes,
      this.loads,
      this.runChanges,
      watch(`{${DEFINITION_FILES.join()}}`, (uri) => {
        const project = this.projectOf(uri);
        if (!project || isInputOf(project, uri)) this.reloadSoon();
      }),
      watch(SOURCE_GLOB, (uri) => this.noteChange(uri)),
      // A folder that is moved or deleted gives one event, and none for the files in it.
      watch('**', (uri) => this.noteChange(uri), { ignoreEdits: true }),
      vscode.workspace.onDidChangeWorkspaceFolders(() => void this.reload()),
      vscode.workspace.onDidGrantWorkspaceTrust(() => void this.reload()),
    ];
  }

  /** Newest first. */
  get runs(): ProjectRun[] {
    return this.projects
      .flatMap((project) => project.service.runs.map((run) => ({ project, run })))
      .sort((a, b) => Date.parse(b.run.createdAt) - Date.parse(a.run.createdAt));
  }

  /** Gives the run as it is when the condition first holds. */
  until({ project, run }: ProjectRun, holds: (run: Run) => boolean): Promise<Run> {
    return new Promise((resolve) => {
      const check = (): void => {
        const now = project.service.runs.find(({ id }) => id === run.id) ?? run;
        if (!holds(now)) return;
        subscription.dispose();
        resolve(now);
      };
      const subscription = this.onDidChange(check);
      check();
    });
  }

  /** The innermost project that holds this file. */
  projectOf(uri: vscode.Uri): OpenProject | undefined {
    return this.projects
      .filter((project) => project.fileOf(uri) !== undefined)
      .sort((a, b) => b.root.length - a.root.length)[0];
  }

  /** Treats a workspace folder with no build file as a project from now on. A prebuilt jar or a script needs no more. */
  async includeFolder({ uri }: vscode.WorkspaceFolder): Promise<void> {
    this.plainFolders.add(uri.fsPath);
    await this.reload();
  }

  reload(): Promise<void> {
    this.loaded = this.loaded
      .then(() => this.load())
      .catch((error: unknown) => this.log.error(`Could not look for projects: ${messageOf(error)}`))
      .then(() => {
        this.isLoaded = true;
        this.changes.fire();
        this.loads.fire();
      });
    return this.loaded;
  }

  dispose(): void {
    this.reloadSoon.cancel();
    this.refreshTouchedSoon.cancel();
    for (const project of this.projects) project.service.dispose();
    for (const subscription of this.subscriptions) subscription.dispose();
  }

  private async load(): Promise<void> {
    const found = await findRoots(this.plainFolders);
    const before = this.projects;
    this.projects = [...found].map(
      ([root, uri]) => before.find((project) => project.root === root) ?? this.open(root, uri),
    );
    for (const project of before) if (!found.has(project.root)) project.service.dispose();
    const added = this.projects.filter((project) => !before.includes(project));
    await Promise.all([
      ...added.map((project) => project.service.observe()),
      ...this.projects.map((project) => project.refreshJobs()),
    ]);
  }

  private open(root: string, uri: vscode.Uri): OpenProject {
    this.log.info(`Found a project in ${root}`);
    const project: OpenProject = new OpenProject(root, uri, this.state, {
      onRun: (run) => this.runChanges.fire({ project, run }),
      onChange: () => this.changes.fire(),
      onError: (error) => this.log.warn(`${project.name}: ${messageOf(error)}`),
    });
    return project;
  }

  private noteChange(uri: vscode.Uri): void {
    const project = this.projectOf(uri);
    if (!project || !isInputOf(project, uri)) return;
    this.touched.add(project);
    this.refreshTouchedSoon();
  }
}

function isInputOf(project: OpenProject, uri: vscode.Uri): boolean {
  return isBuildInput(project.root, project.fileOf(uri) ?? uri.fsPath);
}

/** Each project's real path, with the editor's name for it. */
async function findRoots(plainFolders: Set<string>): Promise<Map<string, vscode.Uri>> {
  const roots = new Map<string, vscode.Uri>();
  if (!vscode.workspace.isTrusted) return roots;
  for (const { uri } of vscode.workspace.workspaceFolders ?? []) {
    // A workspace file may name a folder that is gone.
    const folder = uri.scheme === 'file' && existsSync(uri.fsPath) && (await realPathOf(uri.fsPath));
    if (!folder) continue;
    if (plainFolders.has(uri.fsPath)) roots.set(folder, uri);
    for (const root of await findProjects(folder)) {
      roots.set(root, vscode.Uri.file(join(uri.fsPath, relative(folder, root))));
    }
  }
  return roots;
}

function watch(
  glob: string,
  listener: (uri: vscode.Uri) => void,
  { ignoreEdits = false } = {},
): vscode.Disposable {
  const watcher = vscode.workspace.createFileSystemWatcher(glob, false, ignoreEdits, false);
  watcher.onDidCreate(listener);
  watcher.onDidChange(listener);
  watcher.onDidDelete(listener);
  return watcher;
}
