import { basename } from 'node:path';
import * as vscode from 'vscode';
import { debounce } from '../../common/debounce';
import { toFailure, UserError } from '../../common/errors';
import { CONFIG_FILE } from '../../project/config/read';
import { addressOf } from '../../project/config/targets';
import { isBuildInput } from '../../project/inputs';
import type { JobMemory } from '../workspace/job-memory';
import { jobLabel, remoteDestination } from '../status/job-labels';
import type { Launcher } from './launcher';
import type { OpenProject, ProjectJob } from '../workspace/open-project';
import type { Output } from '../output/output';
import { readSettings } from '../settings';
import type { Workspace } from '../workspace/workspace';

/** Saves within this time, as from Save All, start one run. */
const BURST_MS = 40;
/** How long to wait for a save to end. VS Code fires no event for one that fails. */
const SAVE_PATIENCE_MS = 2000;

export class RunOnSave implements vscode.Disposable {
  private readonly timedSaves = new WeakSet<vscode.TextDocument>();
  private readonly ourSaves = new WeakSet<vscode.TextDocument>();
  private readonly due = new Map<OpenProject, string[]>();
  private readonly inputSaves = new vscode.EventEmitter<{ project: OpenProject; files: string[] }>();
  /** Fires for the saves that would start a job with Run on Save. */
  readonly onDidSaveInputs = this.inputSaves.event;
  /** Saves under way, with the time at which each began. */
  private readonly saving = new Map<vscode.TextDocument, number>();
  private readonly runDueSoon = debounce(() => this.runDue(), BURST_MS);
  private readonly subscription: vscode.Disposable;

  constructor(
    private readonly workspace: Workspace,
    private readonly memory: JobMemory,
    private readonly launcher: Launcher,
    private readonly output: Output,
  ) {
    this.subscription = vscode.Disposable.from(
      this.inputSaves,
      // Only the first of these two events tells why a file is saved.
      vscode.workspace.onWillSaveTextDocument(({ document, reason }) => {
        if (reason === vscode.TextDocumentSaveReason.AfterDelay) this.timedSaves.add(document);
        else this.timedSaves.delete(document);
        this.saving.set(document, Date.now());
      }),
      vscode.workspace.onDidSaveTextDocument((document) => this.noteSave(document)),
    );
  }

  isOn(job: ProjectJob): boolean {
    return this.memory.get(job).runOnSave !== undefined;
  }

  jobsOf(project: OpenProject): ProjectJob[] {
    return project.jobs.map((job) => ({ project, job })).filter((job) => this.isOn(job));
  }

  async turnOn(chosen: ProjectJob): Promise<void> {
    const destination = destinationOf(chosen);
    if (destination !== undefined) {
      const answer = await vscode.window.showWarningMessage(
        `Run ${jobLabel(chosen.job)} on ${destination} at every save?`,
        { modal: true, detail: 'Each save will start the job there, with whatever it reads and writes.' },
        'Run on Save',
      );
      if (!answer) return;
    }
    await this.memory.update(chosen, { runOnSave: { destination } });
  }

  turnOff(job: ProjectJob): Promise<void> {
    return this.memory.update(job, { runOnSave: undefined });
  }

  /** Saves the project's unsaved files ahead of a run that is about to start anyway. */
  async saveWithoutRunning(project: OpenProject): Promise<void> {
    const unsaved = vscode.workspace.textDocuments.filter(
      (document) => document.isDirty && project.fileOf(document.uri) !== undefined,
    );
    await Promise.all(
      unsaved.map(async (document) => {
        this.ourSaves.add(document);
        try {
          // VS Code saves too before it runs tests, and refuses a second save while that one is under way.
          if ((await document.save()) || (await becomesClean(document))) return;
        } finally {
          this.ourSaves.delete(document);
        }
        throw new UserError(`${basename(document.fileName)} could not be saved, so nothing was run.`, {
          remedy: 'Save it or revert it, then run again.',
        });
      }),
    );
  }

  dispose(): void {
    this.runDueSoon.cancel();
    this.subscription.dispose();
  }

  /** The files of one Save All can reach the disk far apart, so the last of them is waited for. */
  private runDue(): void {
    if ([...this.saving.values()].some((start) => Date.now() - start < SAVE_PATIENCE_MS)) {
      this.runDueSoon();
      return;
    }
    this.saving.clear();
    for (const [project, files] of this.due) {
      void this.runJobsOf(project);
      this.inputSaves.fire({ project, files });
    }
    this.due.clear();
  }

  private noteSave(document: vscode.TextDocument): void {
    this.saving.delete(document);
    const timed = this.timedSaves.delete(document);
    if (this.ourSaves.has(document) || (timed && !readSettings(document.uri).runOnAutoSave)) return;
    const project = this.workspace.projectOf(document.uri);
    const file = project?.fileOf(document.uri);
    if (!project || file === undefined) return;
    const isShipped = this.jobsOf(project).some(
      ({ job }) => job.source?.file === file || job.options.files?.includes(file),
    );
    if (!isShipped && !isBuildInput(project.root, file)) return;
    // The save may have sent a job somewhere else, which must be known before it runs.
    if (basename(file) === CONFIG_FILE) void project.refreshJobs();
    this.due.set(project, [...(this.due.get(project) ?? []), file]);
    this.runDueSoon();
  }

  private async runJobsOf(project: OpenProject): Promise<void> {
    await project.listed;
    for (const chosen of this.jobsOf(project)) {
      try {
        await this.checkDestination(chosen);
        await this.launcher.startJob(chosen, {}, 'save');
      } catch (error) {
        this.output.showFailure(toFailure(error));
        this.output.reveal();
      }
    }
  }

  private async checkDestination(chosen: ProjectJob): Promise<void> {
    const destination = destinationOf(chosen);
    if (destination === undefined || destination === this.memory.get(chosen).runOnSave?.destination) return;
    await this.turnOff(chosen);
    throw new UserError(
      `${jobLabel(chosen.job)} now runs on ${destination}, so Run on Save was turned off.`,
      {
        remedy: 'Turn it on again to run the job there at every save.',
      },
    );
  }
}

function becomesClean(document: vscode.TextDocument): Promise<boolean> {
  return new Promise((resolve) => {
    const settle = (): void => {
      clearTimeout(timer);
      saves.dispose();
      resolve(!document.isDirty);
    };
    const timer = setTimeout(settle, document.isDirty ? SAVE_PATIENCE_MS : 0);
    const saves = vscode.workspace.onDidSaveTextDocument((saved) => saved === document && settle());
  });
}

/**
 * Where the job would run, with the server's address. The user agrees to an address, since sparkloop.json could
 * give the name to another server.
 */
function destinationOf({ project, job }: ProjectJob): string | undefined {
  const destination = remoteDestination(job);
  const config = project.targets.get(destination ?? '');
  return config ? `${destination ?? ''} (${addressOf(config)})` : destination;
}
