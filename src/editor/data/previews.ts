import * as vscode from 'vscode';
import { describeFailure, toFailure } from '../../common/errors';
import { textOfCell } from '../../runner/data/data-table';
import type { Statistics } from '../../runner/data/statistics';
import type { DataSubject, Preview } from '../../runs/data/data-calls';
import { hasBegun } from '../../runs/record/comparison';
import { resultWithProgress } from '../launch/progress';
import { html } from '../pages/html';
import { Panel } from '../pages/panel';
import { exportRows } from '../pages/export-rows';
import { previewPage } from '../pages/rows-page';
import { callerFor, readSettings } from '../settings';
import { isLive } from '../status/run-labels';
import type { Credentials } from '../workspace/credentials';
import type { OpenProject } from '../workspace/open-project';
import type { ProjectRun, Workspace } from '../workspace/workspace';

export interface PreviewRequest {
  project: OpenProject;
  title: string;
  subject: DataSubject;
  /** What to show after a later run of the project. Undefined leaves the page as it is. */
  after(run: ProjectRun['run']): Promise<PreviewRequest | undefined>;
}

/** The one open preview. It is read again after each run. */
export class Previews implements vscode.Disposable {
  private readonly panel = new Panel('sparkloop.preview');
  private readonly subscription: vscode.Disposable;
  private shown: PreviewRequest | undefined;
  private refreshing = new AbortController();

  constructor(
    workspace: Workspace,
    private readonly credentials: Credentials,
  ) {
    this.subscription = workspace.onDidChangeRun(({ project, run }) => {
      if (this.panel.isOpen && project === this.shown?.project && !isLive(run) && hasBegun(run))
        void this.refresh(this.shown, run);
    });
  }

  async open(request: PreviewRequest): Promise<void> {
    this.refreshing.abort();
    const preview = await resultWithProgress(`Reading ${request.title}`, ({ signal, onProgress }) =>
      this.read(request, { signal, onProgress }),
    );
    this.show(request, preview, { reveal: true });
  }

  dispose(): void {
    this.subscription.dispose();
    this.panel.dispose();
  }

  private async refresh(shown: PreviewRequest, run: ProjectRun['run']): Promise<void> {
    this.refreshing.abort();
    const { signal } = (this.refreshing = new AbortController());
    try {
      const request = await shown.after(run);
      const preview = request && (await this.read(request, { signal }));
      if (request && preview && !signal.aborted && this.panel.isOpen)
        this.show(request, preview, { reveal: false });
    } catch (error) {
      if (signal.aborted || !this.panel.isOpen) return;
      // The old rows must not pass for this run's.
      const body = html`<main>
        <h2>${shown.title}</h2>
        <p>After run ${run.id}: ${describeFailure(toFailure(error))}</p>
      </main>`;
      this.panel.show(
        { title: `Preview: ${shown.title}`, body, onPress: () => Promise.resolve() },
        { preserveFocus: true, reveal: false },
      );
    }
  }

  private async read(
    { project, subject }: PreviewRequest,
    options: Parameters<OpenProject['service']['call']>[2],
  ): Promise<Preview> {
    const [caller, credentials] = [callerFor(project.uri), await this.credentials.for(project)];
    return project.service.call(
      'preview',
      { caller, credentials, subject, limit: readSettings(project.uri).sqlRowLimit },
      options,
    );
  }

  private show(
    request: PreviewRequest,
    preview: Preview,
    { reveal, statistics }: { reveal: boolean; statistics?: Statistics },
  ): void {
    const { project, subject, title } = request;
    const table = { ...preview, rows: preview.rows.map((row) => row.map(textOfCell)) };
    const isOnServer = subject.kind === 'table' && 'target' in subject.owner;
    this.shown = request;
    this.panel.show(
      {
        title: `Preview: ${title}`,
        body: previewPage(table, {
          title,
          run: preview.run,
          remark: preview.remark,
          statistics,
          offersStatistics: !isOnServer,
        }),
        onPress: async (press) => {
          if (press.action !== 'statistics') return exportRows([table], press, project.uri);
          const found = await resultWithProgress(`Reading all of ${title}`, (options) =>
            project.service.call('statistics', { caller: callerFor(project.uri), subject }, options),
          );
          if (this.shown === request) this.show(request, preview, { reveal: false, statistics: found });
        },
      },
      { preserveFocus: true, reveal },
    );
  }
}
