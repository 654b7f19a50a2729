import { failed, type Outcome } from '../target';
import { announce, type Submission, submit } from './submission';

const QUOTED = /(?<!\w)[rR](?:'[^']*'|"[^"]*")|'(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"|`[^`]*`/;
const TOKEN = new RegExp(`${QUOTED.source}|--.*|/\\*|\\S`, 'g');
const COMMENT_EDGE = /\/\*|\*\//g;

/** Libra takes one statement at a time. The first that fails ends the run. */
export async function runSql(submission: Submission, script: string): Promise<Outcome> {
  const { execution } = submission;
  const statements = splitSql(script);
  if (statements.length === 0) {
    return { state: 'FAILED', failure: { message: 'There is no SQL statement to run.', wrongCall: true } };
  }
  announce(submission, true, false);
  for (const code of statements) {
    const { state, result, error } = await submit(submission, { kind: 'sql', code }, execution.signal);
    if (state === 'FAILED')
      return failed(error?.trim() ?? 'The server says that the SQL failed, and not why.');
    execution.output('stdout', Buffer.from(`${result ?? ''}\n`));
  }
  return { state: 'FINISHED', exitCode: 0 };
}

/** Splits at the semicolons outside quotes and comments, and leaves out what is only comment. */
export function splitSql(script: string): string[] {
  const statements: string[] = [];
  let [start, depth, hasCode] = [0, 0, false];
  for (let at = 0; ;) {
    const pattern = depth > 0 ? COMMENT_EDGE : TOKEN;
    pattern.lastIndex = at;
    const token = pattern.exec(script)?.[0];
    at = token === undefined ? script.length + 1 : pattern.lastIndex;
    if (token === undefined || token === ';') {
      // A comment that is never closed is sent, so that Spark says so.
      if (hasCode || depth > 0) statements.push(script.slice(start, at - 1).trim());
      if (token === undefined) return statements;
      [start, hasCode] = [at, false];
    } else if (token === '/*') depth++;
    else if (token === '*/') depth--;
    else hasCode ||= !token.startsWith('--');
  }
}
