import * as vscode from 'vscode';
import type { Fact } from '../checks/checkpoint/describe';
import type { OpenProject, ProjectJob } from '../editor/workspace/open-project';
import type { ProjectRun } from '../editor/workspace/workspace';
import type { CatalogEntry } from '../runner/data/catalog';
import type { Place } from '../runner/data/place';
import type { CatalogOwner } from '../runs/data/data-calls';
import type { Session } from '../runner/target';

export interface ProjectSession {
  project: OpenProject;
  session: Session;
}

export interface ProgressRow {
  id: string;
  icon: string;
  label: string;
  description: string;
  children?: ProgressRow[];
}

export type JobsNode =
  | { kind: 'project'; project: OpenProject }
  | ({ kind: 'job' } & ProjectJob)
  /** Holds the runs of something that is not among the jobs: a prebuilt jar, or a class that is gone. */
  | ({ kind: 'formerJob' } & ProjectRun)
  | ({ kind: 'run' } & ProjectRun)
  /** `index` counts among the run's inputs and outputs. */
  | ({ kind: 'place'; place: Place; index: number } & ProjectRun)
  | { kind: 'progress'; project: OpenProject; row: ProgressRow }
  /** `run` is the last one that used the folder. */
  | ({ kind: 'checkpoint'; folder: string } & ProjectRun)
  | { kind: 'checkpointFact'; project: OpenProject; id: string; fact: Fact };

export type SessionsNode =
  | ({ kind: 'session' } & ProjectSession)
  /** With no entry, it is the row that holds a session's catalogs. */
  | ({ kind: 'catalog'; owner: CatalogOwner; entry?: CatalogEntry } & ProjectSession)
  | ({ kind: 'sessionDetail'; label: string; value: string } & ProjectSession);

/** A context value that lists what a row can do, for the menus in package.json to match. */
export function abilities(flags: Record<string, unknown>): string {
  return Object.keys(flags)
    .filter((name) => flags[name])
    .join(' ');
}

export function treeItem(fields: Partial<vscode.TreeItem> & { label: string }): vscode.TreeItem {
  const { label, description } = fields;
  // A screen reader would otherwise get the tooltip, which leaves out what the row itself says.
  const accessibilityInformation = {
    label: typeof description === 'string' && description ? `${label}, ${description}` : label,
  };
  return Object.assign(new vscode.TreeItem(label), { accessibilityInformation }, fields);
}
