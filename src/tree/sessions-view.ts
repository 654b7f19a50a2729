import * as vscode from 'vscode';
import { formatBytes } from '../common/quantities';
import { setContextKey } from '../editor/context-keys';
import type { Credentials } from '../editor/workspace/credentials';
import { details } from '../editor/status/run-labels';
import { callerFor } from '../editor/settings';
import type { Workspace } from '../editor/workspace/workspace';
import { findJdks } from '../project/jdk/find';
import { describeHoldings, type Session } from '../runner/target';
import { abilities, treeItem, type ProjectSession, type SessionsNode } from './nodes';
import { type Catalogs, ownerOf } from '../editor/data/catalogs';
import { catalogChildren, catalogItem } from './data-items';
import { RemoteSessions } from './remote-sessions';

const STATE_ICONS: Record<Session['state'], string> = {
  starting: 'loading~spin',
  idle: 'vm-active',
  busy: 'vm-running',
  stopping: 'loading~spin',
  ended: 'vm-outline',
  unreachable: 'debug-disconnect',
};

export function showSessionsView(
  workspace: Workspace,
  credentials: Credentials,
  catalogs: Catalogs,
): vscode.Disposable {
  const changes = new vscode.EventEmitter<undefined>();
  const getChildren = (node?: SessionsNode): SessionsNode[] | Promise<SessionsNode[]> => {
    if (node?.kind === 'catalog') return catalogChildren(node, catalogs);
    if (node) return node.kind === 'session' ? detailsOf(node) : [];
    const onServers = workspace.projects.flatMap((project) =>
      remote.of(project).map((session) => ({ project, session })),
    );
    return [...sessionsOf(workspace), ...onServers].map((found) => ({ kind: 'session', ...found }));
  };
  const getTreeItem = (node: SessionsNode): vscode.TreeItem => {
    if (node.kind === 'session') return sessionItem(node, workspace.projects.length > 1);
    return node.kind === 'catalog'
      ? catalogItem(node)
      : treeItem({ label: node.label, description: node.value, tooltip: node.value });
  };
  const view = vscode.window.createTreeView('sparkloop.sessions', {
    treeDataProvider: { getTreeItem, getChildren, onDidChangeTreeData: changes.event },
  });

  const remote: RemoteSessions = new RemoteSessions(workspace, credentials, view, () =>
    changes.fire(undefined),
  );

  // Looking for JDKs starts programs, so it waits until someone can see the answer.
  let checks = 0;
  const checkForJdk = async (): Promise<void> => {
    const check = ++checks;
    await workspace.loaded;
    const [project] = workspace.projects;
    if (!view.visible || !project) return;
    const jdks = await findJdks(callerFor(project.uri)).catch(() => []);
    // An earlier search may end later, with what held before a setting changed.
    if (check === checks) setContextKey('noJdk', !jdks.some((jdk) => jdk.canCompile));
  };

  return vscode.Disposable.from(
    view,
    remote,
    changes,
    workspace.onDidChange(() => changes.fire(undefined)),
    workspace.onDidLoad(checkForJdk),
    view.onDidChangeVisibility(checkForJdk),
    vscode.workspace.onDidChangeConfiguration(async (event) => {
      if (event.affectsConfiguration('sparkloop.javaHome')) await checkForJdk();
    }),
  );
}

export function sessionsOf({ projects }: Workspace): ProjectSession[] {
  return projects.flatMap((project) => project.service.sessions.map((session) => ({ project, session })));
}

export function sessionLabel({ sparkVersion, target }: Session): string {
  if (target !== 'local') return target;
  return sparkVersion ? `Spark ${sparkVersion}` : 'Spark';
}

function sessionItem({ project, session }: ProjectSession, nameProject: boolean): vscode.TreeItem {
  const { id, state, target, detail, uiUrl, logFile, sparkVersion } = session;
  const isRemote = target !== 'local';
  const where =
    isRemote &&
    id !== target &&
    id !== 'server' &&
    [sparkVersion && `Spark ${sparkVersion}`, id].filter(Boolean).join(', ');
  const children = detailsOf({ project, session });
  return treeItem({
    id: `${project.root} ${target} ${id}`,
    label: sessionLabel(session),
    description: details(
      state,
      session.forTests && 'for tests',
      where,
      session.holds && describeHoldings(session.holds),
      nameProject && project.name,
      detail,
    ),
    tooltip: details(`Session ${id}`, project.name, detail),
    iconPath: new vscode.ThemeIcon(STATE_ICONS[state]),
    collapsibleState:
      vscode.TreeItemCollapsibleState[
        children.length === 0 ? 'None' : state === 'ended' ? 'Collapsed' : 'Expanded'
      ],
    contextValue: abilities({
      managed: !isRemote && state !== 'stopping',
      endable: isRemote ? session.canStop : state !== 'stopping',
      remote: isRemote,
      hasUi: uiUrl,
      hasLog: logFile,
    }),
  });
}

function detailsOf({ project, session }: ProjectSession): SessionsNode[] {
  const { master, memory, appId } = session;
  const values = {
    Master: master,
    Memory: memory && `${formatBytes(memory.used)} of ${formatBytes(memory.max)}`,
    Application: appId,
  };
  const owner = ownerOf(session);
  return [
    ...Object.entries(values).flatMap(([label, value]) =>
      value ? [{ kind: 'sessionDetail' as const, project, session, label, value }] : [],
    ),
    ...(owner ? [{ kind: 'catalog' as const, project, session, owner }] : []),
  ];
}
