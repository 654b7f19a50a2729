export interface Frame {
  className: string;
  fileName: string;
  line: number;
}

export interface Thrown {
  /** The class and the first line of the message. */
  summary: string;
  frames: Frame[];
}

const UNCAUGHT = 'Exception in thread "main" ';
const FRAME = /^\s+at (?:\S*\/)?([^\s/(]+)\.[^.(]+\(([^:()]+):(\d+)\)/;

/** The exception that ended `main`, then its causes, from what the JVM printed. */
export function parseUncaught(stderr: string): Thrown[] {
  const start = stderr.lastIndexOf(UNCAUGHT);
  if (start === -1) return [];
  const [first = '', ...lines] = stderr.slice(start + UNCAUGHT.length).split(/\r?\n/);
  let thrown: Thrown = { summary: first, frames: [] };
  const chain = [thrown];
  for (const line of lines) {
    const [, className, fileName, number] = FRAME.exec(line) ?? [];
    if (className && fileName) {
      thrown.frames.push({ className, fileName, line: Number(number) });
    } else if (line.startsWith('Caused by: ')) {
      thrown = { summary: line.slice('Caused by: '.length), frames: [] };
      chain.push(thrown);
    } else if (thrown.frames.length === 0 && /:\s*$/.test(thrown.summary)) {
      // Spark's parser starts its messages on a new line.
      thrown.summary += line;
    }
  }
  return chain;
}
