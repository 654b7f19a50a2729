import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { Mode } from '../project/jobs/job';
import type { Workspace } from './workspace/workspace';

/** Keeps the keys current by which package.json shows its menus and welcome views. */
export function publishContextKeys(workspace: Workspace): vscode.Disposable {
  const published = new Map<string, string>();
  return workspace.onDidChange(() => {
    const { projects, runs, isLoaded } = workspace;
    const fileNames = (mode?: Mode): string[] => {
      const jobs = projects.flatMap((project) =>
        project.jobs.filter((job) => !mode || project.modesOf(job).includes(mode)),
      );
      return [...new Set(jobs.flatMap(({ source }) => (source ? basename(source.file) : [])))];
    };
    const keys = {
      loaded: isLoaded,
      hasProject: projects.length > 0,
      hasRuns: runs.length > 0,
      hasBrokenConfig: projects.some(({ failure }) => failure),
      jobFileNames: fileNames(),
      warmFileNames: fileNames('jar-class'),
      canDebug: projects.some((project) => project.jobs.some((job) => !project.debugRefusalFor(job))),
      hasReports: runs.some(({ run }) => run.hasReport),
      hasTables: runs.some(({ run }) => run.hasTables),
      hasDatasets: runs.some(({ run }) => run.hasDatasets),
      canCompareData: runs.some(({ run }) => run.hasOutputs && run.comparison),
      canCompare: runs.some(({ run }) => run.comparison),
      hasSessions: projects.some(({ service, servers }) => service.sessions.length + servers.length > 0),
      hasServers: projects.some(({ servers }) => servers.length > 0),
      hasCheckpoints: runs.some(({ run }) => run.checkpoints),
      canStop: runs.some(({ run }) => run.canStop && !run.endedAt),
      canDisconnect: runs.some(({ run }) => run.canDisconnect && !run.endedAt),
    };
    for (const [key, value] of Object.entries(keys)) {
      const json = JSON.stringify(value);
      if (published.get(key) !== json) setContextKey(key, value);
      published.set(key, json);
    }
  });
}

export function setContextKey(key: string, value: unknown): void {
  void vscode.commands.executeCommand('setContext', `sparkloop.${key}`, value);
}
