import type { Readable } from 'node:stream';

type Running = PromiseLike<unknown> & { stdout: Readable; stderr: Readable };

/** Settles once a running process has printed the text on either stream. */
export function printed(subprocess: Running, text: string): Promise<string> {
  return new Promise((resolve, reject) => {
    let seen = '';
    for (const stream of [subprocess.stdout, subprocess.stderr]) {
      stream.on('data', (chunk) => (seen += String(chunk)).includes(text) && resolve(seen));
    }
    void subprocess.then(() => reject(new Error(`The process ended without printing "${text}":\n${seen}`)));
  });
}
