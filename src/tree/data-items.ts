import { relative } from 'node:path';
import * as vscode from 'vscode';
import { describeFailure, toFailure } from '../common/errors';
import { isInside } from '../common/is-inside';
import type { Catalogs } from '../editor/data/catalogs';
import { placesOf } from '../editor/data/preview-requests';
import type { ProjectRun } from '../editor/workspace/workspace';
import type { CatalogEntry } from '../runner/data/catalog';
import { describePlace } from '../runner/data/place';
import { abilities, type JobsNode, type SessionsNode, treeItem } from './nodes';

type PlaceNode = Extract<JobsNode, { kind: 'place' }>;
type CatalogNode = Extract<SessionsNode, { kind: 'catalog' }>;

const { None, Collapsed } = vscode.TreeItemCollapsibleState;

const ICONS: Record<CatalogEntry['kind'], string> = {
  catalog: 'library',
  database: 'database',
  table: 'table',
  view: 'eye',
  column: 'symbol-field',
};

/** A run's inputs, and then its outputs. */
export async function placeNodes({ project, run }: ProjectRun): Promise<PlaceNode[]> {
  const places = await placesOf({ project, run });
  return places
    .map((place, index): PlaceNode => ({ kind: 'place', project, run, place, index }))
    .sort((a, b) => Number(a.place.isOutput) - Number(b.place.isOutput));
}

export function placeItem(node: PlaceNode): vscode.TreeItem {
  const { project, run, place, index } = node;
  const verb = place.isOutput ? 'Wrote' : 'Read';
  const isOwn = place.isLocal && isInside(project.root, place.place);
  return treeItem({
    id: `${project.root} run ${run.id} place ${index}`,
    label: `${verb} ${(isOwn && relative(project.root, place.place)) || place.place}`,
    description: describePlace(place),
    tooltip: `${verb} ${place.place}${place.whyNotKept ? `\nNot kept, because ${place.whyNotKept}.` : ''}`,
    iconPath: new vscode.ThemeIcon(place.isOutput ? 'sign-out' : 'sign-in'),
    command: { title: 'Preview Data', command: 'sparkloop.previewData', arguments: [node] },
  });
}

export async function catalogChildren(node: CatalogNode, catalogs: Catalogs): Promise<SessionsNode[]> {
  const { project, session, owner } = node;
  try {
    return (await catalogs.childrenOf(project, owner, node.entry)).map((entry) => ({ ...node, entry }));
  } catch (error) {
    return [
      {
        kind: 'sessionDetail',
        project,
        session,
        label: 'Not listed',
        value: describeFailure(toFailure(error)),
      },
    ];
  }
}

export function catalogItem({ project, session, entry }: CatalogNode): vscode.TreeItem {
  const { kind = 'catalog', path = [], type } = entry ?? {};
  return treeItem({
    // A table may have two columns of one name.
    id:
      kind === 'column' ? undefined : JSON.stringify([project.root, session.target, session.id, kind, path]),
    label: path.at(-1) ?? 'Catalog',
    description: type ?? (kind === 'view' && path.length === 1 && 'temporary'),
    iconPath: entry && new vscode.ThemeIcon(ICONS[kind]),
    collapsibleState: kind === 'column' ? None : Collapsed,
    contextValue: abilities({ previewable: kind === 'table' || kind === 'view' }),
  });
}
