export interface Frame {
  /** Absent in Python, whose `fileName` is a whole path. */
  className?: string;
  fileName: string;
  line: number;
}

export interface Thrown {
  /** The class and the whole message. */
  text: string;
  /** Innermost first. */
  frames: Frame[];
}

/** On YARN in cluster mode, Spark's application master catches what `main` throws, and logs it. */
const UNCAUGHT = /Exception in thread "main" |ApplicationMaster: User class threw exception:\s*/g;
const CAUSE = 'Caused by: ';
const TRACEBACK = 'Traceback (most recent call last):';
const FRAME = /^\s+at (?:\S*\/)?([^\s/(]+)\.[^.(]+\((?:([^:()]+):(\d+)\))?/;
const HEADER = /^(?:Exception in thread "[^"]*" )?((?:[a-z]\w*\.)+[A-Z][\w$]*(?:: .*)?)$/;
const LOG_LINE = /^\d+[/-]\d\d[/-]\d\d[ T]\d\d:\d\d:\d\d/;
/** On Windows, Spark logs this as the JVM ends if a job has left a temporary file open. It is no cause of a failure. */
const UNDELETED_AT_EXIT =
  /^.* (?:SparkEnv|ShutdownHookManager|DiskBlockManager): Exception while deleting.*\r?\n.*\r?\n(?:\t.*\r?\n?)*/gm;
const PYTHON_FRAME = /^ {2}File "(.+)", line (\d+)/;

/** The exception that ended `main`, then its causes, from what the JVM or Python printed. */
export function parseUncaught(stderr: string): Thrown[] {
  const start = [...stderr.matchAll(UNCAUGHT)].at(-1);
  if (start) return parseChain(linesOf(stderr.slice(start.index + start[0].length)));
  const traceback = stderr.lastIndexOf(TRACEBACK);
  return traceback === -1 ? [] : parseTraceback(linesOf(stderr.slice(traceback)).slice(1));
}

/** The last exception that anybody printed, if at most `slack` lines follow its frames. */
export function parseLastPrinted(stderr: string, slack: number): Thrown[] {
  const lines = linesOf(stderr.replace(UNDELETED_AT_EXIT, '').trimEnd());
  const end = lines.findLastIndex((line) => FRAME.test(line));
  if (lines.length - 1 - end > slack) return [];
  const start = lines.findLastIndex((line, index) => index < end && HEADER.test(line));
  const header = HEADER.exec(lines[start] ?? '')?.[1];
  return header === undefined ? [] : parseChain([header, ...lines.slice(start + 1)]);
}

/** Spark's record of who called it: frames with no "at". */
export function parseCallSite(stack: string): Frame[] {
  return parseChain(['', ...linesOf(stack).map((line) => `\tat ${line}`)])[0]?.frames ?? [];
}

/** The class of a line of a stack trace, or undefined for any other line. */
export function classOfFrame(line: string): string | undefined {
  return FRAME.exec(line)?.[1];
}

/** The class and the first line of the message. Spark's parser starts its messages on a new line. */
export function summaryOf({ text }: Thrown): string {
  return text.replace(/^(\S+:) *\n\s*/, '$1 ').split('\n', 1)[0] ?? '';
}

function linesOf(text: string): string[] {
  return text.split(/\r?\n/);
}

function parseChain([first = '', ...lines]: string[]): Thrown[] {
  let thrown: Thrown = { text: first, frames: [] };
  let isInMessage = true;
  const chain = [thrown];
  for (const line of lines) {
    const [, className, fileName, number] = FRAME.exec(line) ?? [];
    if (className) {
      isInMessage = false;
      if (fileName) thrown.frames.push({ className, fileName, line: Number(number) });
    } else if (line.startsWith(CAUSE)) {
      thrown = { text: line.slice(CAUSE.length), frames: [] };
      isInMessage = true;
      chain.push(thrown);
    } else if (LOG_LINE.test(line)) {
      // What is logged as the JVM shuts down may have causes of its own.
      break;
    } else if (isInMessage && !/^\s+\.\.\. \d+ more$/.test(line)) {
      thrown.text += `\n${line}`;
    }
  }
  return chain.map(({ text, frames }) => ({ text: text.trimEnd(), frames }));
}

/** Py4J puts the JVM's own trace into its message, after a colon. */
function parseTraceback(lines: string[]): Thrown[] {
  const end = lines.findIndex((line) => /^\S/.test(line));
  if (end === -1) return [];
  const frames = lines.slice(0, end).flatMap((line) => {
    const [, fileName, number] = PYTHON_FRAME.exec(line) ?? [];
    return fileName ? [{ fileName, line: Number(number) }] : [];
  });
  const [header = '', next = '', ...rest] = lines.slice(end);
  const causes = /^: \w/.test(next) ? parseChain([next.slice(2), ...rest]) : [];
  const message = causes.length > 0 ? header : parseChain(lines.slice(end))[0]?.text;
  return [{ text: message ?? header, frames: frames.reverse() }, ...causes];
}
