import * as vscode from 'vscode';
import type { Location } from '../../common/errors';
import { simpleNameOf } from '../../project/discovery/class-names';
import { type SourceSuite, SourceSuites } from '../../project/tests/source-suites';
import { methodOf } from '../../project/tests/test-filter';
import { testRootsOf } from '../../project/tests/test-roots';
import { keyOf, type TestResult, WHOLE_SUITE } from '../../runner/tests/test-result';
import { positionOf } from '../source/diagnostics';
import type { OpenProject } from '../workspace/open-project';
import type { Workspace } from '../workspace/workspace';

/**
 * The items of the Test Explorer: projects, their suites, those suites' tests, and the cases of a test. They come from
 * the saved sources, and results add the tests whose names are made at run time. Below a project, an item's id is the
 * filter that runs it.
 */
export class TestTree {
  private readonly sources = new SourceSuites();
  private readonly fromResults = new WeakSet<vscode.TestItem>();

  constructor(
    private readonly controller: vscode.TestController,
    private readonly workspace: Workspace,
  ) {}

  async refresh(projects: OpenProject[]): Promise<void> {
    const found = await Promise.all(
      projects.map(async (project) => ({ project, suites: await this.suitesOf(project) })),
    );
    const { items } = this.controller;
    for (const [id] of [...items]) if (!projects.some(({ root }) => root === id)) items.delete(id);
    for (const { project, suites } of found) {
      if (suites.length === 0 && !items.get(project.root)) continue;
      const top = this.itemOf(project);
      this.keepOnly(
        top,
        suites.map(({ name }) => name),
      );
      for (const { name, location, tests } of suites) {
        const suite = this.suiteItem(project, name, location);
        this.keepOnly(
          suite,
          tests.map((test) => keyOf({ suite: name, name: test.name })),
        );
        for (const test of tests)
          this.child(project, suite, keyOf({ suite: name, name: test.name }), test.name, test.location);
      }
    }
  }

  projectOf(item: vscode.TestItem): OpenProject | undefined {
    return item.parent
      ? this.projectOf(item.parent)
      : this.workspace.projects.find(({ root }) => root === item.id);
  }

  itemOf(project: OpenProject): vscode.TestItem {
    const { items } = this.controller;
    const item = items.get(project.root) ?? this.controller.createTestItem(project.root, project.name);
    if (!items.get(item.id)) items.add(item);
    return item;
  }

  /** The item for a result, which is made if the sources did not show it. */
  itemFor(project: OpenProject, result: TestResult): vscode.TestItem {
    const suite = this.suiteItem(project, result.suite);
    if (result.name === WHOLE_SUITE) return suite;
    const method = suite.children.get(keyOf({ suite: result.suite, name: methodOf(result.name) }));
    const exact = suite.children.get(keyOf(result));
    if (exact ?? (method && !result.name.endsWith(']'))) return exact ?? method ?? suite;
    const label = method ? result.name.replace(/^[^[]*/, '') : result.name;
    return this.child(project, method ?? suite, keyOf(result), label);
  }

  /** Removes the tests that only earlier results showed, from suites that have now run whole without them. */
  dropMissing(reported: Set<vscode.TestItem>): void {
    for (const parent of new Set([...reported].flatMap((item) => item.parent ?? []))) {
      for (const [id, item] of parent.parent ? [...parent.children] : [])
        if (this.fromResults.has(item) && !reported.has(item)) parent.children.delete(id);
    }
  }

  private async suitesOf(project: OpenProject): Promise<SourceSuite[]> {
    const isOwn = ({ location }: SourceSuite): boolean =>
      this.workspace.projectOf(project.uriOf(location.file)) === project;
    return this.sources.suitesIn(await testRootsOf(project.root)).filter(isOwn);
  }

  private suiteItem(project: OpenProject, name: string, location?: Location): vscode.TestItem {
    const item = this.child(project, this.itemOf(project), name, simpleNameOf(name), location);
    item.description = name.replace(/\.?[^.]*$/, '');
    return item;
  }

  /** An item's file cannot change, so one that has moved is made again. */
  private child(
    project: OpenProject,
    parent: vscode.TestItem,
    id: string,
    label: string,
    location?: Location,
  ): vscode.TestItem {
    const uri = location ? project.uriOf(location.file) : parent.uri;
    const known = parent.children.get(id);
    const item =
      known && (!location || known.uri?.fsPath === uri?.fsPath)
        ? known
        : this.controller.createTestItem(id, withoutIcons(label), uri);
    if (location) {
      const position = positionOf(location);
      if (!item.range?.start.isEqual(position)) item.range = new vscode.Range(position, position);
      this.fromResults.delete(item);
    } else if (!known) {
      this.fromResults.add(item);
    }
    if (item !== known) parent.children.add(item);
    return item;
  }

  private keepOnly(parent: vscode.TestItem, ids: string[]): void {
    const kept = new Set(ids);
    for (const [id, item] of [...parent.children])
      if (!kept.has(id) && !this.fromResults.has(item)) parent.children.delete(id);
  }
}

/** The editor would draw $(name) as an icon. */
function withoutIcons(label: string): string {
  return label.replaceAll('$(', '\\$(');
}
