import * as vscode from 'vscode';
import { messageOf } from '../../common/errors';
import { peekText } from '../../common/text';
import { languageOf } from '../../project/discovery/calls';
import { isBuildInput } from '../../project/inputs';
import { remarkOnEdit } from '../../runs/data/file-steps';
import type { Run } from '../../runs/run';
import { isLive } from '../status/run-labels';
import type { OpenProject } from '../workspace/open-project';
import { SOURCE_GLOB, type Workspace } from '../workspace/workspace';
import { NotedSource, RunSource } from './noted-source';

const SOURCE_LIMIT = 2 ** 20;

export interface NotedDocument {
  run: Run;
  noted: NotedSource;
}

/** A file as some run compiled it. `isSuperseded` says that a later run's steps could not be placed in it. */
interface KnownFile {
  run: Run;
  source: RunSource;
  isSuperseded?: true;
}

/** Gives each open source file with the steps that the last run noted in it. */
export class NotedDocuments implements vscode.Disposable {
  private readonly changes = new vscode.EventEmitter<void>();
  /** Fires when the steps of any document may have changed. */
  readonly onDidChange = this.changes.event;

  /** By real path. `after` is the last run that had ended when the service was asked. */
  private readonly files = new Map<string, { after: string; known: Promise<KnownFile | undefined> }>();
  private readonly latest = new WeakMap<vscode.TextDocument, { key: string; document: NotedDocument }>();
  private readonly editedAt = new Map<string, number>();
  private readonly subscription: vscode.Disposable;

  constructor(
    private readonly workspace: Workspace,
    private readonly log: vscode.LogOutputChannel,
  ) {
    const watcher = vscode.workspace.createFileSystemWatcher(SOURCE_GLOB);
    const noteSave = async (uri: vscode.Uri): Promise<void> => {
      this.editedAt.set(
        uri.toString(),
        await vscode.workspace.fs.stat(uri).then(({ mtime }) => mtime, Date.now),
      );
      this.changes.fire();
    };
    this.subscription = vscode.Disposable.from(
      this.changes,
      watcher,
      watcher.onDidChange(noteSave),
      workspace.onDidLoad(() => this.changes.fire()),
      workspace.onDidChangeRun(({ run }) => isLive(run) || this.changes.fire()),
    );
  }

  async get(document: vscode.TextDocument): Promise<NotedDocument | undefined> {
    const project = this.workspace.projectOf(document.uri);
    const file = project?.fileOf(document.uri);
    const known = project && file !== undefined ? await this.knownFile(project, file) : undefined;
    if (!project || !known) return undefined;
    const isOutOfDate = known.isSuperseded ?? this.hasOtherEdits(project, document, known.run);
    const key = `${document.version} ${known.run.id} ${isOutOfDate}`;
    if (this.latest.get(document)?.key !== key) {
      const noted = new NotedSource(document.getText(), known.source, isOutOfDate);
      this.latest.set(document, { key, document: { run: known.run, noted } });
    }
    return this.latest.get(document)?.document;
  }

  dispose(): void {
    this.subscription.dispose();
  }

  private knownFile(project: OpenProject, file: string): Promise<KnownFile | undefined> | undefined {
    const ended = project.service.runs.filter((run) => !isLive(run));
    const after = ended[0]?.id ?? '';
    const earlier = this.files.get(file);
    if (earlier?.after === after) return earlier.known;
    // Asking starts the service, which is not worth it for a file that no run has seen as it is.
    if (!ended.some((run) => run.hasDatasets && remarkOnEdit(file, run) === undefined)) return earlier?.known;
    const known = this.load(project, file, earlier?.known).catch((error: unknown) => {
      this.log.warn(`No columns for ${file}: ${messageOf(error)}`);
      return undefined;
    });
    this.files.set(file, { after, known });
    return known;
  }

  private async load(
    project: OpenProject,
    file: string,
    earlier?: Promise<KnownFile | undefined>,
  ): Promise<KnownFile | undefined> {
    const [steps, old] = await Promise.all([project.service.call('getSteps', { file }), earlier]);
    const text = peekText(file, SOURCE_LIMIT);
    if (steps && text !== undefined && remarkOnEdit(file, steps.run) === undefined)
      return { run: steps.run, source: new RunSource(text, languageOf(file), steps.notes) };
    return old && (old.run.id === steps?.run.id ? old : { ...old, isSuperseded: true });
  }

  private hasOtherEdits(project: OpenProject, document: vscode.TextDocument, { createdAt }: Run): boolean {
    const unsaved = vscode.workspace.textDocuments.filter(({ isDirty }) => isDirty).map(({ uri }) => uri);
    const saved = [...this.editedAt].flatMap(([uri, at]) =>
      Math.floor(at) > Date.parse(createdAt) ? vscode.Uri.parse(uri) : [],
    );
    return [...unsaved, ...saved].some((uri) => {
      const file = uri.toString() === document.uri.toString() ? undefined : project.fileOf(uri);
      return file !== undefined && isBuildInput(project.root, file);
    });
  }
}
