import { once } from 'node:events';
import { relative, sep } from 'node:path';
import { watch as watchFiles } from 'chokidar';
import { debounce } from '../common/debounce';
import { deferred } from '../common/deferred';
import { describeFailure, toFailure } from '../common/errors';
import { isBuildInput } from '../project/inputs';
import { isOutputFolder } from '../project/output-folders';
import { ExitCode } from '../runs/exit-code';
import type { Run } from '../runs/run';
import type { ServiceClient } from '../service/protocol';
import { onInterrupt } from './interrupts';
import type { Terminal } from './terminal';

/** An editor saves several files, or one file in several steps, within this time. */
const BURST_MS = 60;

export interface Watch {
  root: string;
  /** Files that count besides the project's sources, resources and build files. */
  ownFiles: string[];
  terminal: Terminal;
  /** Starts a run. `saved` is empty for the first. */
  start(saved: string[]): Promise<Run>;
  /** Is called when a run's output has been printed. */
  onEnd?(run: Run): Promise<void>;
}

/** Starts a run now and at every save, until Ctrl-C. */
export async function watchAndRun(client: ServiceClient, watch: Watch): Promise<void> {
  const { root, ownFiles, terminal } = watch;
  const saved: string[] = [];
  const unfinished = new Set<string>();
  const report = (error: unknown): void => terminal.say(describeFailure(toFailure(error)));
  // Each run's output is printed whole before the next one's.
  let printing = Promise.resolve();
  let starting = Promise.resolve();

  async function runAgain(): Promise<void> {
    const { id } = await watch.start(saved.splice(0));
    unfinished.add(id);
    printing = printing
      .then(() => terminal.follow(client, id, { follow: true }))
      .then((run) => watch.onEnd?.(run))
      .catch(report)
      .then(() => {
        unfinished.delete(id);
        if (unfinished.size === 0 && !watcher.closed)
          terminal.say('Waiting for a save. Ctrl-C ends the watch.');
      });
  }

  const onSave = debounce(() => void (starting = starting.then(runAgain).catch(report)), BURST_MS);
  const watcher = watchFiles([root, ...ownFiles], {
    ignoreInitial: true,
    ignored: (path) =>
      !ownFiles.some((file) => file === path || file.startsWith(path + sep)) && isOutput(root, path),
  });
  watcher.on('error', report).on('all', (event, path) => {
    if (event.endsWith('Dir') || !(ownFiles.includes(path) || isBuildInput(root, path))) return;
    saved.push(path);
    onSave();
  });
  await once(watcher, 'ready');
  onSave();

  const interrupted = deferred();
  const stopListening = onInterrupt((how) => {
    void starting.then(() => unfinished.forEach((id) => void client.call(how, { id }).catch(report)));
    process.exitCode = ExitCode.stopped;
    interrupted.resolve();
  });
  await Promise.race([interrupted.promise, client.closed]);
  onSave.cancel();
  await watcher.close();
  await starting;
  await printing;
  stopListening();
  if (process.exitCode === undefined) terminal.say('The service has ended, and with it the watch.');
  process.exitCode ??= ExitCode.failed;
}

function isOutput(root: string, path: string): boolean {
  const isUnderSources = relative(root, path).split(sep).includes('src');
  return path !== root && !isUnderSources && isOutputFolder(path);
}
