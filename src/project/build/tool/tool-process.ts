import { removeIfFree } from '../../../common/files';
import { mkdir, mkdtemp } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { stripVTControlCharacters } from 'node:util';
import { onAbort } from '../../../common/abort';
import { type Child, type Command, startProcess } from '../../../common/process';
import { counted, formatBytes } from '../../../common/quantities';
import type { Operation } from '../../project';
import { isExecutable } from './programs';

/** Our code inside a build tool says what the tool is doing. Maven 4 puts a log level before such a line. */
const PROGRESS = /\[sparkloop\] (.*)/;
/** It also names the Spark that a module declares, with the module's folder, before anything is downloaded. */
const DECLARED_SPARK = /\[sparkloop:spark\] \S+_(\d\.\d+):(\d+\.\d+\S*) (.+)/;
/** And it gives the size in bytes of each file that the tool has downloaded. */
const DOWNLOADED = /\[sparkloop:downloaded\] (\d+)/;
const KEPT_LINES = 20_000;

export interface ToolRun {
  code: number;
  /** The end of the tool's output. */
  lines: string[];
}

/** Passes a tool's lines on to an operation, and keeps the last of them. */
export class ToolOutput {
  readonly lines: string[] = [];
  private readonly downloads = { files: 0, bytes: 0 };

  constructor(private readonly operation: Operation) {}

  add(line: string): void {
    const [, activity] = PROGRESS.exec(line) ?? [];
    const [, scalaBinaryVersion = '', version = '', directory] = DECLARED_SPARK.exec(line) ?? [];
    const [, size] = DOWNLOADED.exec(line) ?? [];
    if (activity !== undefined) {
      this.operation.progress(activity);
    } else if (size !== undefined) {
      const files = counted(++this.downloads.files, 'file');
      const bytes = formatBytes((this.downloads.bytes += Number(size)));
      this.operation.progress(`Downloading libraries: ${files}, ${bytes}`);
    } else if (directory !== undefined) {
      this.operation.sparkDeclared?.(directory, { version, scalaBinaryVersion });
    } else {
      this.operation.log(Buffer.from(`${line}\n`));
      if (this.lines.push(line) === 2 * KEPT_LINES) this.lines.splice(0, KEPT_LINES);
    }
  }
}

/** Starts a tool with nothing on its standard input, since nobody is there to answer a question. */
export function startTool(command: Command, onLine: (line: string) => void): Child {
  const { file, args } = command;
  // A wrapper loses its execute bit in a zip file, or when it is committed from Windows.
  const child = startProcess(
    isExecutable(file) ? command : { ...command, file: 'bash', args: [file, ...args] },
  );
  child.stdin.end();
  for (const input of [child.stdout, child.stderr])
    createInterface({ input, crlfDelay: Infinity }).on('line', (raw) =>
      onLine(stripVTControlCharacters(raw)),
    );
  return child;
}

/** A failed build is a result, and an abort rejects. */
export async function runTool(command: Command, operation: Operation): Promise<ToolRun> {
  operation.signal.throwIfAborted();
  const output = new ToolOutput(operation);
  const child = startTool(command, (line) => output.add(line));
  const stopListening = onAbort(operation.signal, () => child.kill());
  const { code } = await child.exited.finally(stopListening);
  operation.signal.throwIfAborted();
  return { code, lines: output.lines };
}

/** Gives `work` a new folder in `cache` for a request and its answers, and removes that afterwards. */
export async function withExchangeFolder<Result>(
  cache: string,
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  await mkdir(cache, { recursive: true });
  const folder = await mkdtemp(join(cache, 'exchange-'));
  try {
    return await work(folder);
  } finally {
    removeIfFree(folder);
  }
}
