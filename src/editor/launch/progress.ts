import * as vscode from 'vscode';
import { unlessAborted } from '../../common/abort';
import type { RunState } from '../../runs/run';
import { shortName, stateWord } from '../status/run-labels';
import type { ProjectRun, Workspace } from '../workspace/workspace';

/** Work that ends sooner than this needs no notification. */
const SLOW_MS = 2000;
const PREPARING: RunState[] = ['QUEUED', 'BUILDING', 'SUBMITTED'];

interface SlowWork {
  signal: AbortSignal;
  onProgress: (activity: string) => void;
}

/** Shows a notification with a Cancel button if the work turns out to be slow. Cancelling is no error. */
export async function withSlowProgress(
  title: string,
  work: (options: SlowWork) => Promise<unknown>,
): Promise<void> {
  const controller = new AbortController();
  let activity: string | undefined;
  let shown: vscode.Progress<{ message?: string }> | undefined;
  const show = (): void => shown?.report({ message: activity && withoutLinks(activity) });
  const done = work({
    signal: controller.signal,
    onProgress: (text) => {
      activity = text;
      show();
    },
  });
  const timer = setTimeout(() => {
    const options = {
      location: vscode.ProgressLocation.Notification,
      title: withoutLinks(title),
      cancellable: true,
    };
    void vscode.window.withProgress(options, (progress, token) => {
      shown = progress;
      show();
      token.onCancellationRequested(() => controller.abort());
      return Promise.allSettled([done]);
    });
  }, SLOW_MS);
  try {
    await done;
  } catch (error) {
    if (!controller.signal.aborted) throw error;
  } finally {
    clearTimeout(timer);
  }
}

/** Says what a run is waiting for until its job has started. Cancel stops the run. */
export async function showPreparation(workspace: Workspace, { project, run }: ProjectRun): Promise<void> {
  await withSlowProgress(shortName(run), async ({ signal, onProgress }) => {
    const begun = workspace.until({ project, run }, (now) => {
      onProgress(now.activity ?? stateWord(now));
      return !PREPARING.includes(now.state) || now.awaitsDebugger !== undefined;
    });
    await unlessAborted(begun, signal).catch(() => project.service.call('stopRun', { id: run.id }));
  });
}

/** A notification would turn `[text](command:…)` in a job's name or a message into a link. */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', '] (');
}

/** As `withSlowProgress`, for work with a result. Cancelling ends the command. */
export async function resultWithProgress<Result>(
  title: string,
  work: (options: SlowWork) => Promise<Result>,
): Promise<Result> {
  let done: { result: Result } | undefined;
  await withSlowProgress(title, async (options) => (done = { result: await work(options) }));
  if (!done) throw new vscode.CancellationError();
  return done.result;
}
