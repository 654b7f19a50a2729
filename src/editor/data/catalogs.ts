import * as vscode from 'vscode';
import type { CatalogEntry } from '../../runner/data/catalog';
import type { Session } from '../../runner/target';
import type { CatalogOwner } from '../../runs/data/data-calls';
import { callerFor } from '../settings';
import { isLive } from '../status/run-labels';
import type { Credentials } from '../workspace/credentials';
import type { OpenProject } from '../workspace/open-project';
import type { Workspace } from '../workspace/workspace';

/** Lists what is in the catalogs of sessions. Each list is asked for once, until a run ends or jobs are refreshed. */
export class Catalogs implements vscode.Disposable {
  private readonly lists = new Map<string, Promise<CatalogEntry[]>>();
  private readonly subscription: vscode.Disposable;

  constructor(
    workspace: Workspace,
    private readonly credentials: Credentials,
  ) {
    this.subscription = vscode.Disposable.from(
      workspace.onDidLoad(() => this.lists.clear()),
      workspace.onDidChangeRun(({ run }) => isLive(run) || this.lists.clear()),
    );
  }

  childrenOf(project: OpenProject, owner: CatalogOwner, parent?: CatalogEntry): Promise<CatalogEntry[]> {
    const key = JSON.stringify([project.root, owner, parent?.path]);
    const list =
      this.lists.get(key) ??
      this.credentials
        .for(project)
        .then((credentials) =>
          project.service.call('listCatalog', { caller: callerFor(project.uri), credentials, owner, parent }),
        );
    this.lists.set(key, list);
    return list;
  }

  dispose(): void {
    this.subscription.dispose();
  }
}

export function ownerOf({ id, target, state, hasCatalog, forTests }: Session): CatalogOwner | undefined {
  if (target !== 'local') return hasCatalog ? { target } : undefined;
  return state === 'stopping' || forTests ? undefined : { session: id };
}
