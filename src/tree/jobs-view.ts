import * as vscode from 'vscode';
import type { JobMemory } from '../editor/workspace/job-memory';
import type { OpenProject } from '../editor/workspace/open-project';
import { isLive } from '../editor/status/run-labels';
import type { Workspace } from '../editor/workspace/workspace';
import type { Run } from '../runs/run';
import { checkpointChildren, checkpointItem, checkpointsOf } from './checkpoint-items';
import { placeItem, placeNodes } from './data-items';
import { formerJobItem, jobItem, projectItem, runItem } from './job-items';
import type { JobsNode } from './nodes';
import { progressItem, progressOf } from './progress-items';

/** Besides the live ones. Run on Save would otherwise push every other job out of sight. */
const RUNS_SHOWN = 5;

export function showJobsView(workspace: Workspace, memory: JobMemory): vscode.Disposable {
  const changes = new vscode.EventEmitter<JobsNode[] | undefined>();
  const ticking = new Set<JobsNode>();
  let clock: NodeJS.Timeout | undefined;

  const getTreeItem = (node: JobsNode): vscode.TreeItem => {
    switch (node.kind) {
      case 'project':
        return projectItem(node.project);
      case 'job':
        return jobItem(node, runsOf(node.project, node.job.name), memory.get(node));
      case 'formerJob':
        return formerJobItem(node);
      case 'run':
        if (isLive(node.run)) ticking.add(node);
        return runItem(node);
      case 'place':
        return placeItem(node);
      case 'progress':
        return progressItem(node.row);
      case 'checkpoint':
      case 'checkpointFact':
        if (node.kind === 'checkpoint' && isLive(node.run)) ticking.add(node);
        return checkpointItem(node);
    }
  };
  const getChildren = (node?: JobsNode): JobsNode[] | Promise<JobsNode[]> => {
    if (node?.kind === 'run' && !isLive(node.run)) return placeNodes(node);
    return node ? childrenOf(node) : topNodes(workspace);
  };
  const view = vscode.window.createTreeView('sparkloop.jobs', {
    treeDataProvider: { getTreeItem, getChildren, onDidChangeTreeData: changes.event },
  });

  const update = (): void => {
    const live = workspace.runs.filter(({ run }) => isLive(run)).length;
    const isOutOfDate = workspace.projects.some(({ failure, jobs }) => failure && jobs.length > 0);
    view.badge = live > 0 ? { value: live, tooltip: `${live} running` } : undefined;
    view.message = isOutOfDate ? 'These jobs may be out of date: see Problems.' : undefined;
    ticking.clear();
    changes.fire(undefined);
    clearInterval(clock);
    // Only the rows of live runs are drawn again, so that hovers and menus elsewhere stay open.
    if (live > 0) clock = setInterval(() => ticking.size > 0 && changes.fire([...ticking]), 1000);
  };

  return vscode.Disposable.from(view, changes, workspace.onDidChange(update), memory.onDidChange(update), {
    dispose: () => clearInterval(clock),
  });
}

function topNodes({ projects }: Workspace): JobsNode[] {
  const nodes = projects.map((project): JobsNode => ({ kind: 'project', project }));
  const children = nodes.flatMap(childrenOf);
  return nodes.length > 1 && children.length > 0 ? nodes : children;
}

function childrenOf(node: JobsNode): JobsNode[] {
  const { project } = node;
  if (node.kind === 'place') return [];
  if (node.kind === 'run') return progressOf(node);
  if (node.kind === 'progress') return (node.row.children ?? []).map((row) => ({ ...node, row }));
  if (node.kind === 'checkpoint' || node.kind === 'checkpointFact') return checkpointChildren(node);
  if (node.kind !== 'project') {
    const runs = runsOf(project, node.kind === 'job' ? node.job.name : node.run.job);
    const shown = runs.filter((run, index) => index < RUNS_SHOWN || isLive(run));
    return [
      ...checkpointsOf(project, runs),
      ...shown.map((run): JobsNode => ({ kind: 'run', project, run })),
    ];
  }
  const nodes = project.jobs.map((job): JobsNode => ({ kind: 'job', project, job }));
  const names = new Set(project.jobs.map(({ name }) => name));
  for (const run of project.service.runs) {
    if (!names.has(run.job)) nodes.push({ kind: 'formerJob', project, run });
    names.add(run.job);
  }
  return nodes;
}

function runsOf(project: OpenProject, job: string): Run[] {
  return project.service.runs.filter((run) => run.job === job);
}
