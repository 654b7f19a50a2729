import * as vscode from 'vscode';
import { describeFailure } from '../common/errors';
import { describeArguments } from '../editor/launch/argument-line';
import { positionOf } from '../editor/source/diagnostics';
import type { JobChoices } from '../editor/workspace/job-memory';
import { jobLabel, remoteDestination } from '../editor/status/job-labels';
import type { OpenProject, ProjectJob } from '../editor/workspace/open-project';
import {
  details,
  isLive,
  runActivity,
  runSummary,
  shortName,
  startTime,
  STATE_ICONS,
} from '../editor/status/run-labels';
import type { ProjectRun } from '../editor/workspace/workspace';
import { describeComparison } from '../runs/record/comparison';
import type { Run } from '../runs/run';
import { abilities, treeItem } from './nodes';
import { mainClassOf } from '../project/jobs/kinds/kinds';

const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;

export function projectItem({ root, name, failure }: OpenProject): vscode.TreeItem {
  return treeItem({
    id: root,
    label: name,
    tooltip: failure ? describeFailure(failure) : root,
    iconPath: new vscode.ThemeIcon(failure ? 'warning' : 'project'),
    collapsibleState: Expanded,
  });
}

/** `runs` are the job's own, newest first. */
export function jobItem({ project, job }: ProjectJob, runs: Run[], choices: JobChoices): vscode.TreeItem {
  const live = runs.filter(isLive);
  const latest = live[0] ?? runs[0];
  const args = choices.args ?? job.options.args;
  const start = job.source && positionOf(job.source);
  return treeItem({
    // The view only expands a row that it has not seen before, so the first run gives it a new id.
    id: `${project.root} ${latest ? 'job' : 'unused'} ${job.name}`,
    label: jobLabel(job),
    description: details(
      choices.runOnSave && 'on save',
      remoteDestination(job),
      args && describeArguments(args),
    ),
    tooltip: lines(
      mainClassOf(job.program) ?? job.name,
      job.options.description,
      latest && runSummary(latest),
    ),
    iconPath: latest ? stateIcon(latest) : new vscode.ThemeIcon('symbol-method'),
    collapsibleState: latest ? Expanded : None,
    contextValue: abilities({
      job: true,
      warm: project.modesOf(job).includes('jar-class'),
      packaged: project.modesOf(job).includes('jar'),
      [choices.runOnSave ? 'watched' : 'unwatched']: true,
      stoppable: live.some((run) => run.canStop),
      debuggable: !project.debugRefusalFor(job),
      hasOutput: latest,
      hasReport: runs.some(({ hasReport }) => hasReport),
      comparable: runs.some(({ comparison }) => comparison),
      hasOutputs: runs.some(({ hasOutputs, comparison }) => hasOutputs && comparison),
    }),
    command: job.source &&
      start && {
        title: 'Open Source',
        command: 'vscode.open',
        arguments: [project.uriOf(job.source.file), { selection: new vscode.Range(start, start) }],
      },
  });
}

export function formerJobItem({ project, run }: ProjectRun): vscode.TreeItem {
  return treeItem({
    id: `${project.root} former ${run.job}`,
    label: shortName(run),
    description: run.request.options.jar?.replace(/.*[\\/]/, ''),
    tooltip: run.job,
    iconPath: stateIcon(run),
    collapsibleState: isLive(run) ? Expanded : Collapsed,
  });
}

export function runItem({ project, run }: ProjectRun): vscode.TreeItem {
  const live = isLive(run);
  const { args } = run.request.options;
  return treeItem({
    // A row that gains children needs a new id to be expanded.
    id: `${project.root} run ${run.id} ${run.progress ? 'parent' : 'leaf'}`,
    collapsibleState: run.progress ? Expanded : !live && (run.hasInputs ?? run.hasOutputs) ? Collapsed : None,
    label: runSummary(run),
    description: details(
      live && runActivity(run),
      run.comparison?.differs && 'changed',
      startTime(run),
      run.attempt !== undefined && `attempt ${run.attempt}`,
      run.mode === 'jar' && 'jar',
      run.target !== 'local' && run.target,
    ),
    tooltip: lines(
      details(`Run ${run.id}`, run.mode, run.state, run.exitCode !== null && `exit code ${run.exitCode}`),
      args && `Arguments: ${describeArguments(args)}`,
      run.appId && `Application: ${run.appId}`,
      run.comparison && describeComparison(run.comparison, run.hasOutputs),
      run.failure && describeFailure(run.failure),
    ),
    iconPath: stateIcon(run),
    contextValue: abilities({
      hasOutput: true,
      rerunnable: !live,
      stoppable: live && run.canStop,
      disconnectable: live && run.canDisconnect,
      hasUi: live && run.uiUrl,
      hasLog: run.sparkLog,
      hasReport: run.hasReport,
      hasTables: run.hasTables,
      comparable: run.comparison,
      hasOutputs: run.hasOutputs && run.comparison,
    }),
    command: {
      title: 'Show Output',
      command: 'sparkloop.showOutput',
      arguments: [{ kind: 'run', project, run }],
    },
  });
}

function stateIcon({ state }: Run): vscode.ThemeIcon {
  const { id, color } = STATE_ICONS[state];
  return new vscode.ThemeIcon(id, color === undefined ? undefined : new vscode.ThemeColor(color));
}

function lines(...parts: (string | null | undefined)[]): string {
  return parts.filter(Boolean).join('\n');
}
