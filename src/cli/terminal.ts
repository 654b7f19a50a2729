import { once } from 'node:events';
import type { OutputChunk, OutputStream, Run } from '../runs/run';
import { statusText } from '../runs/record/status-lines';
import type { ServiceClient } from '../service/protocol';
import { activityPrinter } from './activities';
import { ProgressBar } from './progress-bar';

/** Work that is over sooner than this is not worth a line. */
const ACTIVITY_MS = 2000;
const NEWLINE = 0x0a;

interface TerminalOptions {
  showBuild?: boolean;
  /** Takes the job's stdout in place of the terminal. */
  keepStdout?: (bytes: Buffer) => void;
  hidden?: OutputStream[];
  /** Where the results of tests go, if not to stdout. */
  resultsTo?: NodeJS.WriteStream;
}

/** Puts a run's output where the CLI's contract says: the job's stdout alone on stdout, or the results of tests. */
export class Terminal {
  /** Whether the place where our next line would appear holds half a line of the job's. */
  private isMidLine = false;
  private readonly bar =
    process.stderr.isTTY && process.env.TERM !== 'dumb' ? new ProgressBar(process.stderr) : undefined;

  constructor(private readonly options: TerminalOptions = {}) {}

  async follow(client: ServiceClient, id: string, { follow }: { follow: boolean }): Promise<Run> {
    const stopShowing = follow ? this.showActivity(client, id) : undefined;
    try {
      return await client.call(
        'readOutput',
        { id, from: 0, follow },
        { onOutput: (chunk) => this.print(chunk) },
      );
    } finally {
      stopShowing?.();
    }
  }

  say(text: string): void {
    void this.print({ stream: 'status', bytes: Buffer.from(statusText(text)) });
  }

  private print({ stream, bytes }: Pick<OutputChunk, 'stream' | 'bytes'>): Promise<void> | undefined {
    const { showBuild, keepStdout, hidden = [], resultsTo = process.stdout } = this.options;
    if ((stream === 'build' && !showBuild) || hidden.includes(stream)) return undefined;
    if (stream === 'stdout' && keepStdout) {
      keepStdout(bytes);
      return undefined;
    }
    this.bar?.erase();
    const sink = stream === 'results' ? resultsTo : stream === 'stdout' ? process.stdout : process.stderr;
    if (stream === 'status' && this.isMidLine) sink.write('\n');
    if (sink === process.stderr || sink.isTTY) this.isMidLine = bytes.at(-1) !== NEWLINE;
    return sink.write(bytes) || !sink.writable ? undefined : once(sink, 'drain').then(() => undefined);
  }

  private showActivity(client: ServiceClient, id: string): () => void {
    let current: string | undefined;
    const print = activityPrinter((text) => this.say(text));
    const stopListening = client.onEvent((event) => {
      if (event.type !== 'run' || event.run.id !== id) return;
      current = event.run.activity;
      if (!this.isMidLine) this.bar?.draw(event.run.progress);
    });
    const timer = setInterval(() => {
      if (current !== undefined) print(current);
    }, ACTIVITY_MS);
    return () => {
      this.bar?.erase();
      clearInterval(timer);
      stopListening();
    };
  }
}
