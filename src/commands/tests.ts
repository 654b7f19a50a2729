import * as vscode from 'vscode';
import { debounce } from '../common/debounce';
import type { Editor } from '../editor/editor';
import { showPreparation } from '../editor/launch/progress';
import { readSettings } from '../editor/settings';
import { isLive } from '../editor/status/run-labels';
import { TestResults } from '../editor/tests/test-results';
import { TestTree } from '../editor/tests/test-tree';
import type { OpenProject } from '../editor/workspace/open-project';
import { type ProjectRun, SOURCE_GLOB } from '../editor/workspace/workspace';
import { isSource } from '../project/discovery/mains';
import { kindOf } from '../project/jobs/kinds/kinds';
import type { TestChoice } from '../project/jobs/kinds/test';
import { attachTo, chooseDebugger } from './debug';
import { report } from './register';

/** Saves within this time lead to one search for tests. */
const REFRESH_MS = 300;

interface Profile {
  label: string;
  kind: vscode.TestRunProfileKind;
  isFresh?: true;
}

/** Each names Sparkloop, since the Java extension and Metals offer the same tests. */
const PROFILES: Profile[] = [
  { label: 'Sparkloop: Run in Warm Spark', kind: vscode.TestRunProfileKind.Run },
  { label: 'Sparkloop: Run in a New JVM', kind: vscode.TestRunProfileKind.Run, isFresh: true },
  { label: 'Sparkloop: Debug', kind: vscode.TestRunProfileKind.Debug },
  { label: 'Sparkloop: Run with Coverage', kind: vscode.TestRunProfileKind.Coverage },
];

/** Puts the projects' tests into the Test Explorer and the gutter, and shows every run of tests, whoever started it. */
export class Tests implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController('sparkloop', 'Sparkloop');
  private readonly tree: TestTree;
  private readonly results: TestResults;
  private readonly followed = new Set<string>();
  /** Settles when the runs that this window is starting are in `followed`. */
  private starting: Promise<unknown> = Promise.resolve();
  private readonly refreshSoon = debounce(() => void this.refresh(), REFRESH_MS);
  private readonly subscription: vscode.Disposable;

  constructor(private readonly editor: Editor) {
    const { workspace } = editor;
    this.tree = new TestTree(this.controller, workspace);
    this.results = new TestResults(this.tree, workspace);
    this.controller.refreshHandler = () => this.refresh();
    for (const profile of PROFILES) {
      const handler = (
        request: vscode.TestRunRequest,
        token: vscode.CancellationToken,
      ): Promise<void> | undefined => {
        if (!request.continuous) return this.runNow(profile, request);
        this.runOnSaves(profile, request, token);
        return undefined;
      };
      const isContinuous = profile.kind === vscode.TestRunProfileKind.Run && !profile.isFresh;
      const made = this.controller.createRunProfile(
        profile.label,
        profile.kind,
        handler,
        !profile.isFresh,
        undefined,
        isContinuous,
      );
      made.loadDetailedCoverage = (_run, file) => Promise.resolve(this.results.linesOf(file));
    }
    const watcher = vscode.workspace.createFileSystemWatcher(SOURCE_GLOB);
    const onFile = ({ path }: vscode.Uri): void => {
      if (/test/i.test(path)) this.refreshSoon();
    };
    this.subscription = vscode.Disposable.from(
      this.controller,
      watcher,
      ...[watcher.onDidCreate, watcher.onDidChange, watcher.onDidDelete].map((event) => event(onFile)),
      vscode.workspace.onDidDeleteFiles(() => this.refreshSoon()),
      vscode.workspace.onDidRenameFiles(() => this.refreshSoon()),
      vscode.workspace.onDidChangeConfiguration(
        (change) => change.affectsConfiguration('sparkloop.showTests') && this.refreshSoon(),
      ),
      workspace.onDidLoad(() => this.refreshSoon()),
      workspace.onDidChangeRun((change) => void this.adopt(change)),
    );
  }

  dispose(): void {
    this.refreshSoon.cancel();
    this.subscription.dispose();
  }

  private async refresh(): Promise<void> {
    const { workspace, log } = this.editor;
    await this.tree
      .refresh(workspace.projects.filter(showsTests))
      .catch((error: unknown) => log.warn('Could not look for tests.', error));
  }

  private async runNow(profile: Profile, request: vscode.TestRunRequest): Promise<void> {
    for (const [project, items] of this.itemsByProject(request)) {
      await this.editor.runOnSave
        .saveWithoutRunning(project)
        .then(() => this.run(profile, request, project, items, {}))
        .catch((error: unknown) => report(this.editor, error));
    }
  }

  private runOnSaves(
    profile: Profile,
    request: vscode.TestRunRequest,
    token: vscode.CancellationToken,
  ): void {
    const saves = this.editor.runOnSave.onDidSaveInputs(({ project, files }) => {
      const items = this.itemsByProject(request).get(project);
      // Class files show what a change to a source can affect, and nothing shows that for another file.
      const choice = { affected: files.every(isSource) };
      if (items)
        this.run(profile, request, project, items, choice).catch((error: unknown) =>
          report(this.editor, error),
        );
    });
    token.onCancellationRequested(() => void saves.dispose());
  }

  private async run(
    { kind, isFresh }: Profile,
    request: vscode.TestRunRequest,
    project: OpenProject,
    items: vscode.TestItem[],
    choice: Pick<TestChoice, 'affected'>,
  ): Promise<void> {
    const { launcher, workspace } = this.editor;
    const debug = kind === vscode.TestRunProfileKind.Debug;
    const tool = debug ? await chooseDebugger(leavesOf(items)[0]?.uri?.path) : undefined;
    const filters = items.some(({ parent }) => !parent) ? [] : items.map(({ id }) => id);
    const tests = { filters, ...choice, coverage: kind === vscode.TestRunProfileKind.Coverage };
    const options = isFresh ? { mode: 'jar' as const } : {};
    const starting = launcher
      .startUnseen(project, { tests, options, debug }, request.continuous ? 'save' : 'manual')
      .then((run) => (this.followed.add(keyOf({ project, run })), run));
    this.starting = Promise.allSettled([this.starting, starting]);
    const started = { project, run: await starting };
    const shown = this.controller.createTestRun(request, `${started.run.job} (run ${started.run.id})`);
    if (!choice.affected) for (const item of leavesOf(items)) shown.enqueued(item);
    await Promise.all([
      this.results.show(started, shown, items),
      request.continuous ? undefined : showPreparation(workspace, started),
      tool && attachTo(this.editor, started, tool),
    ]);
  }

  /** A run from the CLI, or a rerun from the Jobs view. */
  private async adopt(change: ProjectRun): Promise<void> {
    const { project, run } = change;
    if (!kindOf(run).runsTests || !isLive(run) || !showsTests(project)) return;
    await this.starting;
    if (this.followed.has(keyOf(change))) return;
    this.followed.add(keyOf(change));
    const top = this.tree.itemOf(project);
    const request = new vscode.TestRunRequest([top], undefined, undefined, false, true);
    await this.results.show(change, this.controller.createTestRun(request, `${run.job} (run ${run.id})`), []);
  }

  /** An item with a hidden one below it gives way to its other children. */
  private itemsByProject({
    include,
    exclude = [],
  }: vscode.TestRunRequest): Map<OpenProject, vscode.TestItem[]> {
    const holds = (item: vscode.TestItem, inner: vscode.TestItem | undefined): boolean =>
      inner !== undefined && (inner === item || holds(item, inner.parent));
    const wanted = (item: vscode.TestItem): vscode.TestItem[] => {
      if (exclude.includes(item)) return [];
      return exclude.some((hidden) => holds(item, hidden))
        ? childrenOf(item.children).flatMap(wanted)
        : [item];
    };
    const byProject = new Map<OpenProject, vscode.TestItem[]>();
    for (const item of (include ?? childrenOf(this.controller.items)).flatMap(wanted)) {
      const project = this.tree.projectOf(item);
      if (project) byProject.set(project, [...(byProject.get(project) ?? []), item]);
    }
    return byProject;
  }
}

function showsTests(project: OpenProject): boolean {
  return project.mentionsSpark && readSettings(project.uri).showTests;
}

function keyOf({ project, run }: ProjectRun): string {
  return `${project.root} ${run.id}`;
}

function childrenOf(items: vscode.TestItemCollection): vscode.TestItem[] {
  return [...items].map(([, item]) => item);
}

function leavesOf(items: vscode.TestItem[]): vscode.TestItem[] {
  return items.flatMap((item) => (item.children.size === 0 ? item : leavesOf(childrenOf(item.children))));
}
