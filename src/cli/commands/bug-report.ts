import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { arch, homedir, release, type } from 'node:os';
import { join } from 'node:path';
import { namesIn } from '../../common/files';
import { shippedFile, storageFor } from '../../common/paths';
import { maskSql } from '../../common/secrets';
import { statOf } from '../../project/build/stamps';
import { statusText } from '../../runs/record/status-lines';
import { logFileIn } from '../../service/log-file';
import { type ProjectFlags, rootFor } from '../project';

const LOG_LINES = 60;
const LINE_CHARACTERS = 500;

/** Prints Markdown to paste into a bug report. It sends nothing anywhere. */
export async function bugReport(flags: ProjectFlags): Promise<void> {
  const root = await rootFor(flags);
  const { state } = storageFor(root);
  const sections = {
    System: `${type()} ${release()} on ${arch()}`,
    'sparkloop doctor': await outputOfDoctor(root),
    "The end of the service's log": endOf(logFileIn(state)),
    "The end of the newest session's log": endOf(newestIn(join(state, 'sessions'))),
  };
  for (const [title, text] of Object.entries(sections)) {
    const masked = maskSql(text).replaceAll(homedir(), '~');
    process.stdout.write(`### ${title}\n\n${masked.trimEnd().replace(/^/gm, '    ')}\n\n`);
  }
  process.stderr.write(
    statusText('What looks like a secret is masked. Read the report before you share it.'),
  );
}

/** In a process of its own, so that even a crash of doctor is part of the report. */
function outputOfDoctor(root: string): Promise<string> {
  return new Promise((resolve) => {
    const args = [shippedFile('cli.js'), 'doctor', '--project', root];
    execFile(process.execPath, args, { windowsHide: true }, (error, stdout, stderr) =>
      resolve(error ? stdout + stderr : stdout),
    );
  });
}

function newestIn(folder: string): string | undefined {
  const timeOf = (file: string): number => statOf(file)?.mtimeMs ?? 0;
  const files = namesIn(folder).map((name) => join(folder, name));
  return files.sort((a, b) => timeOf(b) - timeOf(a))[0];
}

function endOf(file: string | undefined): string {
  if (file === undefined || !statOf(file)?.isFile()) return 'There is none.';
  const lines = readFileSync(file, 'utf8').trimEnd().split(/\r?\n/).slice(-LOG_LINES);
  // A line is masked before it is cut, since half a secret might no longer look like one.
  return lines.map((line) => maskSql(line).slice(0, LINE_CHARACTERS)).join('\n');
}
